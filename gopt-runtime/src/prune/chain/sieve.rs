//! What is left of a grid, coarse enough to be held against every box of a search.

use super::grid::Grid;
use super::minorant::Sides;
use super::table::Table;
use crate::arithmetic::Arithmetic;
use crate::vocabulary::interval::Interval;

/// The most stretches of a variable that are kept apart.
const STRETCHES: usize = 8;

/// The hull of some cells of a bag, and their least bound of the objective.
#[derive(Clone, Copy)]
struct Patch {
    bounds: Sides,
    lower: f64,
}

impl Patch {
    fn hull(self, other: Self) -> Self {
        let bounds = std::array::from_fn(|axis| self.bounds[axis].hull(other.bounds[axis]));
        Self { bounds, lower: self.lower.min(other.lower) }
    }
}

/// Patches that cover the cells of a bag.
struct Mesh {
    variables: Vec<usize>,
    patches: Vec<Patch>,
}

/// Every point that the grid has kept lies in a patch of each mesh, and is no lower than its bound.
pub(crate) struct Sieve {
    meshes: Vec<Mesh>,
    /// A bound for all of those points.
    lower: f64,
}

/// Numbers the pieces so that those which touch are in one stretch.
fn stretches(pieces: &[Interval]) -> Vec<usize> {
    let (mut runs, mut gaps) = (vec![0], 0);
    for pair in pieces.windows(2) {
        gaps += usize::from(pair[0].sup < pair[1].inf);
        runs.push(gaps);
    }
    runs.into_iter().map(|run| run * STRETCHES / (gaps + 1)).collect()
}

impl Mesh {
    /// One patch for the cells that are in the same stretches.
    fn of<A: Arithmetic>(table: &Table<A>, stretches: &[Vec<usize>]) -> Self {
        let variables = table.bag.variables.clone();
        let mut patches = vec![None::<Patch>; STRETCHES.pow(variables.len() as u32)];
        for cell in &table.cells {
            let patch = Patch { bounds: cell.sides, lower: cell.lower };
            let place = variables.iter().zip(cell.address).fold(0, |place, (&variable, piece)| {
                place * STRETCHES + stretches[variable][piece as usize]
            });
            patches[place] = Some(patches[place].map_or(patch, |known| known.hull(patch)));
        }
        Self { variables, patches: patches.into_iter().flatten().collect() }
    }

    /// Narrows a box to the patches that meet it and reach down to `level`, and returns their bound.
    fn narrow(&self, bounds: &mut [Interval], level: f64) -> Option<f64> {
        let clipped = |mut patch: Patch| {
            for (side, &variable) in patch.bounds.iter_mut().zip(&self.variables) {
                *side = side.intersect(bounds[variable])?;
            }
            Some(patch)
        };
        let low = self.patches.iter().copied().filter(|patch| patch.lower <= level);
        let hull = low.filter_map(clipped).reduce(Patch::hull)?;
        self.variables
            .iter()
            .zip(hull.bounds)
            .for_each(|(&variable, side)| bounds[variable] = side);
        Some(hull.lower)
    }
}

impl Sieve {
    pub fn of<A: Arithmetic>(grid: &Grid<A>) -> Self {
        let stretches: Vec<_> = grid.pieces.iter().map(|pieces| stretches(pieces)).collect();
        let meshes = grid.tables.iter().map(|table| Mesh::of(table, &stretches)).collect();
        Self { meshes, lower: grid.lower() }
    }

    /// Narrows a box to its points at or below `level`, and returns a lower bound for them. `None`
    /// if there are none. Going up the tree and down again carries a choice to every other bag.
    pub fn narrow(&self, bounds: &mut [Interval], level: f64) -> Option<f64> {
        let mut meshes = self.meshes.iter().chain(self.meshes.iter().rev());
        meshes.try_fold(self.lower, |lower, mesh| Some(lower.max(mesh.narrow(bounds, level)?)))
    }
}
