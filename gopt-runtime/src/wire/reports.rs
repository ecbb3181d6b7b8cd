//! The plain types that only messages hold.

use std::io::{self, Write};
use std::time::Duration;

use super::{Wire, fields, variants};
use crate::vocabulary::progress::Progress;
use crate::vocabulary::stats::Stats;
use crate::vocabulary::status::{Shortfall, Status};

fields!(Progress { bounds, open_boxes, boxes, elapsed, is_final });
fields!(Shortfall { cause, bounds });
fields!(Stats {
    function_evaluations,
    derivative_evaluations,
    hessian_evaluations,
    first_order_tuples,
    second_order_tuples,
    boxes,
    subdivisions,
    longest_list,
    elapsed,
});
variants!(Status {
    0 => Solved,
    1 => PrecisionLimit,
    2 => TimeLimit,
    3 => BoxLimit,
    4 => MemoryLimit,
    5 => Cancelled,
});

impl Wire for Duration {
    fn put(&self, out: &mut impl Write) -> io::Result<()> {
        u64::try_from(self.as_nanos()).unwrap_or(u64::MAX).put(out)
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        u64::get(input).map(Self::from_nanos)
    }
}

impl<T: Wire> Wire for [T; 2] {
    fn put(&self, out: &mut impl Write) -> io::Result<()> {
        self.iter().try_for_each(|item| item.put(out))
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        Some([T::get(input)?, T::get(input)?])
    }
}

impl<T: Wire, U: Wire, V: Wire> Wire for (T, U, V) {
    fn put(&self, out: &mut impl Write) -> io::Result<()> {
        self.0.put(out)?;
        self.1.put(out)?;
        self.2.put(out)
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        Some((T::get(input)?, U::get(input)?, V::get(input)?))
    }
}
