//! What one side of the tree tells the other: for each piece of the variables that the two share, a
//! minorant of its terms, whatever its other variables are.

use super::minorant::{Minorant, Sides, lowest};
use super::pieces::Address;
use crate::arithmetic::Arithmetic;
use crate::program::WIDEST;

/// What is known of some terms on one cell.
#[derive(Clone, Copy)]
pub(super) struct Belief<A> {
    sides: Sides,
    address: Address,
    pub minorant: Minorant<A>,
    /// The minorant's least value.
    pub least: f64,
}

impl<A: Arithmetic> Belief<A> {
    #[inline]
    pub fn new(sides: Sides, address: Address, minorant: Minorant<A>) -> Self {
        Self { sides, address, minorant, least: minorant.least(&sides) }
    }

    /// The belief before a message was added to it.
    #[inline]
    pub fn without(&self, message: &Message) -> Option<Self> {
        let minorant = self.minorant.without(&message.at(self.address)?);
        Some(Self::new(self.sides, self.address, minorant))
    }

    /// A height at which a plane with these slopes lies below the terms on all of the cell.
    #[inline]
    fn height_for(&self, slopes: &[A; WIDEST]) -> f64 {
        let excess = std::array::from_fn(|axis| self.minorant.slopes[axis] - slopes[axis]);
        let under_plane = lowest(self.minorant.height, &excess, &self.sides);
        let under_floor = lowest(self.least, &slopes.map(|slope| -slope), &self.sides);
        under_plane.max(under_floor)
    }
}

/// Where the variables that two bags share are among those of each. There are at most two.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    sender: [usize; 2],
    receiver: [usize; 2],
    shared: usize,
}

impl Link {
    pub fn between(sender: &[usize], receiver: &[usize]) -> Self {
        let mut link = Self::default();
        for (from, variable) in sender.iter().enumerate() {
            if let Some(to) = receiver.iter().position(|other| other == variable) {
                (link.sender[link.shared], link.receiver[link.shared]) = (from, to);
                link.shared += 1;
            }
        }
        link
    }

    pub fn reversed(self) -> Self {
        Self { sender: self.receiver, receiver: self.sender, ..self }
    }

    /// One number for a cell's pieces of the shared variables, which are on the given axes.
    #[inline]
    fn key(&self, axes: [usize; 2], address: Address) -> u64 {
        axes[..self.shared].iter().fold(0, |key, &axis| key << 32 | u64::from(address[axis]))
    }

    /// Slopes for the shared variables, on the given axes.
    #[inline]
    fn spread<A: Arithmetic>(&self, axes: [usize; 2], slopes: [f64; 2]) -> [A; WIDEST] {
        let mut all = [A::point(0.0); WIDEST];
        (0..self.shared).for_each(|shared| all[axes[shared]] = A::point(slopes[shared]));
        all
    }
}

/// A minorant in the shared variables.
#[derive(Clone, Copy)]
struct Entry {
    floor: f64,
    height: f64,
    slopes: [f64; 2],
    /// The sender's cell with the least bound.
    lowest: usize,
}

pub(super) struct Message {
    link: Link,
    /// The entries' keys in order, if two variables are shared. Else a key is its entry's place.
    keys: Vec<u64>,
    entries: Vec<Option<Entry>>,
}

impl Message {
    /// Each entry lies below all beliefs that have its pieces. Any slopes would be sound, and those
    /// of the lowest cell lose nothing where it matters most.
    pub fn new<A: Arithmetic>(link: Link, beliefs: &[Belief<A>]) -> Self {
        let mut message = Self::blank(link, beliefs);
        for (lowest, &Belief { address, ref minorant, least, .. }) in beliefs.iter().enumerate() {
            let entry = message.entry_for(address);
            if entry.is_none_or(|entry| least < entry.floor) {
                let slopes = link.sender.map(|axis| minorant.slopes[axis].interval().mid());
                *entry = Some(Entry { floor: least, height: f64::MAX, slopes, lowest });
            }
        }
        for belief in beliefs {
            if let Some(entry) = message.entry_for(belief.address) {
                let height = belief.height_for(&link.spread(link.sender, entry.slopes));
                entry.height = entry.height.min(height);
            }
        }
        message
    }

    /// A message with a place for each of the beliefs.
    fn blank<A>(link: Link, beliefs: &[Belief<A>]) -> Self {
        let keys = beliefs.iter().map(|belief| link.key(link.sender, belief.address));
        if link.shared < 2 {
            let places = keys.max().map_or(0, |last| last as usize + 1);
            return Self { link, keys: Vec::new(), entries: vec![None; places] };
        }
        let mut keys: Vec<u64> = keys.collect();
        keys.sort_unstable();
        keys.dedup();
        Self { link, entries: vec![None; keys.len()], keys }
    }

    #[inline]
    fn place(&self, key: u64) -> Option<usize> {
        if self.link.shared < 2 { Some(key as usize) } else { self.keys.binary_search(&key).ok() }
    }

    #[inline]
    fn entry_for(&mut self, sender: Address) -> &mut Option<Entry> {
        let place = self.place(self.link.key(self.link.sender, sender));
        &mut self.entries[place.expect("each of the sender's cells has a place")]
    }

    #[inline]
    fn entry_at(&self, receiver: Address) -> Option<&Entry> {
        self.entries.get(self.place(self.link.key(self.link.receiver, receiver))?)?.as_ref()
    }

    /// The minorant on a cell of the receiver. `None` if no cell of the sender goes with it.
    #[inline]
    pub fn at<A: Arithmetic>(&self, receiver: Address) -> Option<Minorant<A>> {
        let &Entry { floor, height, slopes, .. } = self.entry_at(receiver)?;
        Some(Minorant { floor, height, slopes: self.link.spread(self.link.receiver, slopes) })
    }

    /// The sender's lowest cell among those that go with a cell of the receiver.
    pub fn lowest_at(&self, receiver: Address) -> Option<usize> {
        Some(self.entry_at(receiver)?.lowest)
    }
}
