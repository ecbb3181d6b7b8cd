//! The bytes of a checkpoint: a signature, the format's number, the contents, and a checksum of all three.

use std::io::{self, BufWriter, Read, Write};

use twox_hash::XxHash3_128;

use super::fault::Fault;
use crate::long::Identity;
use crate::search::snapshot::Snapshot;
use crate::vocabulary::sought::Sought;
use crate::wire::{Wire, fields};

/// Its end shows if the file was copied as text.
const SIGNATURE: [u8; 16] = *b"gopt search\x89\r\n\0\n";
/// The format that is written. Every earlier one must stay readable.
pub(super) const FORMAT: u64 = 1;

/// All that a checkpoint holds.
pub(super) struct Contents {
    pub sought: Sought,
    pub lowest: Option<End>,
    /// The search for the minimum of the negated objective.
    pub highest: Option<End>,
}

/// The search for one end of the objective's range.
pub(super) struct End {
    pub identity: Identity,
    /// A group that has no snapshot starts from its whole box.
    pub groups: Vec<Option<Snapshot>>,
}

fields!(Contents { sought, lowest, highest });
fields!(End { identity, groups });

/// Passes bytes on, and sums them up.
struct Summing<W> {
    out: W,
    sum: XxHash3_128,
}

impl<W: Write> Write for Summing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.sum.write(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl Contents {
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut buffer =
            BufWriter::with_capacity(1 << 18, Summing { out, sum: XxHash3_128::new() });
        buffer.write_all(&SIGNATURE)?;
        FORMAT.put(&mut buffer)?;
        self.put(&mut buffer)?;
        let Summing { mut out, sum } = buffer.into_inner()?;
        sum.finish_128().put(&mut out)
    }

    pub fn read(mut input: impl Read) -> Result<Self, Fault> {
        // A file of another kind may be huge, and is not read to its end.
        let mut bytes = Vec::new();
        input
            .by_ref()
            .take(SIGNATURE.len() as u64)
            .read_to_end(&mut bytes)
            .map_err(Fault::Unreadable)?;
        if !SIGNATURE.starts_with(&bytes) {
            return Err(Fault::Foreign);
        }
        input.read_to_end(&mut bytes).map_err(Fault::Unreadable)?;
        let short =
            || Fault::Damaged(if bytes.is_empty() { "it is empty" } else { "it is cut short" });
        let (summed, sum) = bytes.split_last_chunk().ok_or_else(short)?;
        let mut body = summed.get(SIGNATURE.len()..).ok_or_else(short)?;
        let is_intact = XxHash3_128::oneshot(summed) == u128::from_le_bytes(*sum);
        match u64::get(&mut body).ok_or_else(short)? {
            format if format > FORMAT => Err(Fault::Newer { format, is_intact }),
            _ if !is_intact => {
                Err(Fault::Damaged("its checksum is wrong, so it was cut short or changed"))
            }
            format => Self::from_bytes(body)
                .filter(|_| format == FORMAT)
                .ok_or(Fault::Damaged("its contents do not follow its format")),
        }
    }
}
