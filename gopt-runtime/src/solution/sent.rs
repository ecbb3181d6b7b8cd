//! An answer and its parts as they go from one process to another.

use std::io::{self, Write};
use std::marker::PhantomData;

use super::{Conditions, Minimizer, Solution};
use crate::wire::{Wire, fields};

fields!(Solution {
    status,
    value,
    boxes,
    is_coarse,
    best_point,
    best_box,
    undefined_point,
    shortfall,
    stats,
    outer,
    conditions,
    goal,
});
fields!(Minimizer { bounds, is_unique });
fields!(Conditions { active, equality_tolerance });

impl<G> Wire for PhantomData<G> {
    fn put(&self, _: &mut impl Write) -> io::Result<()> {
        Ok(())
    }

    fn get(_: &mut &[u8]) -> Option<Self> {
        Some(Self)
    }
}
