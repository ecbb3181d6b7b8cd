//! What takes the place of `host.rs` in a build without long runs: a call is left to itself.

use std::marker::PhantomData;

use super::job::Answer;
use super::settings::Settings;
use super::turns::Turns;
use crate::arithmetic::Arithmetic;
use crate::methods::Method;
use crate::vocabulary::error::Error;
use crate::vocabulary::sought::Sought;

pub(crate) struct Host<'h>(PhantomData<&'h Settings>);

impl<'h> Host<'h> {
    pub(super) fn new(_: &'h Settings, _: Sought) -> Result<Self, Error> {
        Ok(Self(PhantomData))
    }

    pub(super) fn attend<T>(&self, call: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        call()
    }

    pub(super) fn run<'p, A: Arithmetic>(
        &self,
        turns: &mut Turns<'p, A>,
        _: (f64, Method),
        solve: impl FnOnce(&mut Turns<'p, A>) -> Result<Answer, Error>,
    ) -> Result<Answer, Error> {
        solve(turns)
    }
}
