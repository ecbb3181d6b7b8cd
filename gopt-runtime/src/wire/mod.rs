//! Values as bytes, for checkpoints and for messages between processes.
//!
//! Numbers are little-endian, and fields follow each other without gaps. Checkpoints are written so, and must
//! stay readable: no encoding here may change.

#[cfg(feature = "mpi")]
mod reports;

use std::io::{self, Write};

use crate::vocabulary::interval::Interval;
use crate::vocabulary::sought::Sought;
use crate::vocabulary::status::Cause;

/// A value that can be written, and read back exactly.
pub(crate) trait Wire: Sized {
    fn put(&self, out: &mut impl Write) -> io::Result<()>;

    /// Reads from the front of `input`. `None` if that holds no such value.
    fn get(input: &mut &[u8]) -> Option<Self>;

    /// The value that takes up all of `input`.
    fn from_bytes(mut input: &[u8]) -> Option<Self> {
        Self::get(&mut input).filter(|_| input.is_empty())
    }
}

/// Implements [`Wire`] for a struct, as the named fields in this order.
macro_rules! fields {
    ($name:ty { $($field:ident),* $(,)? }) => {
        impl $crate::wire::Wire for $name {
            fn put(&self, out: &mut impl std::io::Write) -> std::io::Result<()> {
                $(self.$field.put(out)?;)*
                Ok(())
            }

            fn get(input: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: $crate::wire::Wire::get(input)?),* })
            }
        }
    };
}

/// Implements [`Wire`] for an enum, as a byte for the variant and then its named fields.
macro_rules! variants {
    ($name:ty { $($tag:literal => $variant:ident $({ $($field:ident),* })?),* $(,)? }) => {
        impl $crate::wire::Wire for $name {
            fn put(&self, out: &mut impl std::io::Write) -> std::io::Result<()> {
                match self {
                    $(Self::$variant $({ $($field),* })? => {
                        out.write_all(&[$tag])?;
                        $($($field.put(out)?;)*)?
                    })*
                }
                Ok(())
            }

            fn get(input: &mut &[u8]) -> Option<Self> {
                match <u8 as $crate::wire::Wire>::get(input)? {
                    $($tag => Some(Self::$variant $({ $($field: $crate::wire::Wire::get(input)?),* })?),)*
                    _ => None,
                }
            }
        }
    };
}

pub(crate) use {fields, variants};

macro_rules! numbers {
    ($($number:ty)*) => {$(
        impl Wire for $number {
            #[inline]
            fn put(&self, out: &mut impl Write) -> io::Result<()> {
                out.write_all(&self.to_le_bytes())
            }

            #[inline]
            fn get(input: &mut &[u8]) -> Option<Self> {
                let (bytes, rest) = input.split_first_chunk()?;
                *input = rest;
                Some(Self::from_le_bytes(*bytes))
            }
        }
    )*};
}

numbers!(u8 u32 u64 u128 f64);

impl Wire for usize {
    fn put(&self, out: &mut impl Write) -> io::Result<()> {
        (*self as u64).put(out)
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        u64::get(input)?.try_into().ok()
    }
}

impl Wire for bool {
    fn put(&self, out: &mut impl Write) -> io::Result<()> {
        u8::from(*self).put(out)
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        u8::get(input).filter(|&byte| byte <= 1).map(|byte| byte == 1)
    }
}

impl Wire for () {
    fn put(&self, _: &mut impl Write) -> io::Result<()> {
        Ok(())
    }

    fn get(_: &mut &[u8]) -> Option<Self> {
        Some(())
    }
}

impl<T: Wire, U: Wire> Wire for (T, U) {
    fn put(&self, out: &mut impl Write) -> io::Result<()> {
        self.0.put(out)?;
        self.1.put(out)
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        Some((T::get(input)?, U::get(input)?))
    }
}

impl<T: Wire> Wire for Option<T> {
    fn put(&self, out: &mut impl Write) -> io::Result<()> {
        self.is_some().put(out)?;
        self.iter().try_for_each(|value| value.put(out))
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        if bool::get(input)? { T::get(input).map(Some) } else { Some(None) }
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, out: &mut impl Write) -> io::Result<()> {
        self.len().put(out)?;
        self.iter().try_for_each(|item| item.put(out))
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        let len = usize::get(input)?;
        // A false length takes no more memory than the input does.
        let mut items = Self::with_capacity(len.min(input.len() / size_of::<T>()));
        for _ in 0..len {
            items.push(T::get(input)?);
        }
        Some(items)
    }
}

impl Wire for String {
    fn put(&self, out: &mut impl Write) -> io::Result<()> {
        self.len().put(out)?;
        out.write_all(self.as_bytes())
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        Self::from_utf8(Vec::get(input)?).ok()
    }
}

impl Wire for Interval {
    #[inline]
    fn put(&self, out: &mut impl Write) -> io::Result<()> {
        (self.inf, self.sup).put(out)
    }

    #[inline]
    fn get(input: &mut &[u8]) -> Option<Self> {
        Self::new(f64::get(input)?, f64::get(input)?).ok()
    }
}

variants!(Sought { 0 => Minimum, 1 => Maximum, 2 => Range });
variants!(Cause { 0 => Rounding, 1 => Singularity, 2 => Unbounded, 3 => Unfinished, 4 => Flat, 5 => Unverified });
