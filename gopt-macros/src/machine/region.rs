//! Regions: loops and fn bodies that the script runs, and may jump out of.
//!
//! A variable that changes in a region is *carried*: it has a mutable home in the script, which is
//! written before every jump. Which variables those are, and in what shape, is found by lowering
//! the region again until nothing is added.

use std::collections::BTreeMap;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::shape::Shape;
use super::state::{Context, Flow, Machine, Region, Stop};
use super::value::{Cell, Value};
use crate::name::Name;
use crate::script::{Body, Statement};

impl Machine {
    /// Lowers a region. `body` returns the script's code between the label and the braces.
    pub(super) fn region(
        &mut self,
        context: impl Fn(Region) -> Context,
        body: &mut dyn FnMut(&mut Self) -> Flow<TokenStream>,
    ) -> Flow<()> {
        let (start, before, place) = (self.checkpoint(), self.cells.now(), self.contexts.len());
        let label = Lifetime::new(&format!("'__gopt_{place}"), Span::call_site());
        let mut carried = BTreeMap::new();
        loop {
            let homes = self.homes(&carried)?;
            self.script.enter(Body::default());
            self.reload(&homes, &carried);
            let region = Region {
                label: label.clone(),
                entry: self.cells.now(),
                homes: homes.clone(),
                carried: carried.clone(),
            };
            let (head, found) = self.inside(context(region), |this| {
                (body(this), this.contexts[place].region().map(|region| region.carried.clone()))
            });
            let (statements, head, found) = (self.script.leave(), head?, found.unwrap_or_default());
            if found == carried {
                self.script.push(Statement::Compound(vec![(quote!(#label: #head), statements)]));
                self.cells.undo(before);
                self.reload(&homes, &carried);
                return Ok(());
            }
            carried = found;
            self.rewind(&start);
        }
    }

    fn homes(&mut self, carried: &BTreeMap<Cell, Shape>) -> Flow<BTreeMap<Cell, Name>> {
        let home = |(&cell, shape)| {
            let (home, value) = (self.script.name(), self.spill(&self.cells[cell].clone(), shape)?);
            self.script.code(quote!(let mut #home = #value;));
            Ok((cell, home))
        };
        carried.iter().map(home).collect()
    }

    fn reload(&mut self, homes: &BTreeMap<Cell, Name>, carried: &BTreeMap<Cell, Shape>) {
        for (&cell, home) in homes {
            let name = self.script.name();
            self.script.code(quote!(let #name = __gopt::copy(&#home);));
            let value = self.load(name, &carried[&cell]);
            self.inherit(&self.cells[cell].clone(), &value);
            self.cells.set(cell, value);
        }
    }

    /// Writes the carried variables of the region at `place` to their homes, and notes any new one.
    pub(super) fn store_carried(&mut self, place: usize) -> Flow<()> {
        let Some(region) = self.contexts[place].region() else { return Ok(()) };
        let (entry, homes, mut carried) =
            (region.entry, region.homes.clone(), region.carried.clone());
        for (cell, before) in self.cells.changed_since(entry) {
            let value = self.cells[cell].clone();
            let known = match carried.get(&cell) {
                Some(shape) => shape.clone(),
                // There is no reference to start with, so what is read from the data has to be a number.
                None if before == Value::Unset => self.shape(&value)?.of_numbers(),
                None => self.shape(&before)?,
            };
            let shape = self.joined(&known, &value)?;
            // A home that is too narrow belongs to a pass that will be done again.
            if let Some(home) = homes.get(&cell) {
                let value = self.spill(&value, &shape)?;
                self.script.code(quote!(#home = #value;));
            }
            carried.insert(cell, shape);
        }
        self.contexts[place]
            .region()
            .into_iter()
            .for_each(|region| region.carried = carried.clone());
        Ok(())
    }

    /// Leaves for the context at `place`: by `keyword` in the script if it is a region, else by
    /// `unwinding`, unless only the script knows whether this happens.
    pub(super) fn jump<T>(
        &mut self,
        place: usize,
        keyword: TokenStream,
        unwinding: Stop,
    ) -> Flow<T> {
        if let Some(region) = self.contexts[place].region() {
            let label = region.label.clone();
            self.store_carried(place)?;
            self.script.code(quote!(#keyword #label;));
            Err(Stop::Jumped)
        } else if self.contexts[place..].iter().any(Context::is_late) {
            Err(Stop::Retry(place))
        } else {
            Err(unwinding)
        }
    }
}
