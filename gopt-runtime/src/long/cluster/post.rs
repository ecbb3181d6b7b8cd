//! Carries values between two ranks. Nothing else calls MPI.

use std::mem::ManuallyDrop;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use mpi::environment::{is_finalized, is_initialized};
use mpi::point_to_point::{Destination, MatchedReceiveVec, Source};
use mpi::topology::{Communicator, Process, SimpleCommunicator};
use send_wrapper::SendWrapper;

use crate::vocabulary::error::Error;
use crate::wire::Wire;

/// MPI counts in 32 bits, so a value goes in pieces of this many bytes. The last is shorter, if only empty.
const PIECE: usize = 1 << 20;
/// After waiting for this long, a rank sleeps for as long between two looks.
const NAP: Duration = Duration::from_micros(100);

/// What has passed through rank 0, over all solves of a solver.
#[derive(Clone, Debug, Default)]
pub struct Traffic {
    /// The boxes that each rank has worked on.
    pub boxes: Vec<u64>,
    /// The messages to and from it.
    pub messages: u64,
    /// Their size.
    pub bytes: u64,
    /// The boxes that it has dealt to others.
    pub dealt: u64,
    /// The shifts that all ranks have worked.
    pub shifts: u64,
    /// Its time between them for dealing, sending and filing boxes, which grows with the ranks.
    pub serial: Duration,
}

impl Traffic {
    pub(super) fn count_shift(&mut self, dealt: usize, serial: Duration) {
        self.shifts += 1;
        self.dealt += dealt as u64;
        self.serial += serial;
    }
}

pub(crate) struct Post {
    /// A duplicate, so that the user's messages and ours never meet. It stays with the thread that made it.
    communicator: SendWrapper<Option<ManuallyDrop<SimpleCommunicator>>>,
    pub rank: usize,
    pub ranks: usize,
    traffic: Mutex<Traffic>,
}

const NOT_RUNNING: &str =
    "belongs to an MPI that is not running: keep the `Universe` until the solve is over";

pub(super) fn encoded(value: &impl Wire) -> Vec<u8> {
    let mut bytes = Vec::new();
    value.put(&mut bytes).expect("a Vec takes any bytes");
    bytes
}

/// Polls until there is something. MPI's own waiting would keep a core from the ranks that have work.
fn wait<T>(mut poll: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        match poll() {
            Some(found) => return found,
            None if started.elapsed() < NAP => std::thread::yield_now(),
            None => std::thread::sleep(NAP),
        }
    }
}

impl Post {
    /// All ranks must call this. An error says what is wrong with the communicator.
    pub fn new(communicator: &(impl Communicator + ?Sized)) -> Result<Self, &'static str> {
        if !is_initialized() || is_finalized() {
            return Err(NOT_RUNNING);
        }
        if communicator.test_inter() {
            return Err("must not be an intercommunicator");
        }
        let own = communicator.duplicate();
        let (rank, ranks) = (own.rank() as usize, own.size() as usize);
        let traffic = Mutex::new(Traffic { boxes: vec![0; ranks], ..Traffic::default() });
        Ok(Self {
            communicator: SendWrapper::new(Some(ManuallyDrop::new(own))),
            rank,
            ranks,
            traffic,
        })
    }

    /// Checks that it can be used here and now.
    pub fn check(&self) -> Result<(), &'static str> {
        if !self.communicator.valid() {
            return Err("was given on another thread: call `mpi` on the one that solves");
        }
        if is_finalized() { Err(NOT_RUNNING) } else { Ok(()) }
    }

    pub fn traffic(&self) -> MutexGuard<'_, Traffic> {
        self.traffic.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The error that this rank has done something.
    pub(super) fn blame(&self, reason: impl Into<String>) -> Error {
        Error::Rank { rank: self.rank, reason: reason.into() }
    }

    fn process(&self, rank: usize) -> Process<'_> {
        let communicator = self.communicator.as_ref().expect("it is taken only when dropped");
        communicator.process_at_rank(rank as i32)
    }

    fn count(&self, piece: &[u8]) {
        let mut traffic = self.traffic();
        traffic.messages += 1;
        traffic.bytes += piece.len() as u64;
    }

    /// Sends each rank its bytes. All are posted at once, so that none waits for another to wake up.
    pub(super) fn send<'b>(&self, letters: impl IntoIterator<Item = (usize, &'b [u8])>) {
        mpi::request::scope(|scope| {
            let mut requests = Vec::new();
            for (rank, bytes) in letters {
                for start in (0..=bytes.len()).step_by(PIECE) {
                    let piece = &bytes[start..bytes.len().min(start + PIECE)];
                    self.count(piece);
                    requests.push(self.process(rank).immediate_send(scope, piece));
                }
            }
            for request in requests {
                let mut pending = Some(request);
                wait(|| pending.take()?.test().map_err(|again| pending = Some(again)).ok());
            }
        });
    }

    pub(super) fn receive<T: Wire>(&self, rank: usize) -> Result<T, Error> {
        let (source, mut bytes) = (self.process(rank), Vec::new());
        loop {
            let (piece, _) = wait(|| source.immediate_matched_probe()).matched_receive_vec::<u8>();
            self.count(&piece);
            bytes.extend_from_slice(&piece);
            if piece.len() < PIECE {
                let reason = "has sent what cannot be read: it may run another program";
                return T::from_bytes(&bytes)
                    .ok_or_else(|| Error::Rank { rank, reason: reason.into() });
            }
        }
    }
}

impl Drop for Post {
    fn drop(&mut self) {
        // A solver may outlive MPI, which then has freed the duplicate and would abort at any call.
        if self.check().is_ok() {
            drop(Option::take(&mut self.communicator).map(ManuallyDrop::into_inner));
        }
    }
}
