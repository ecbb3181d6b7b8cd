//! Linear rows between bounds.

/// Rows `lower <= a·x <= upper`. The first rows are the variables themselves.
#[derive(Default)]
pub(crate) struct Polytope {
    pub variables: usize,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// Where each row's entries start, and where the last one's end.
    starts: Vec<u32>,
    entries: Vec<(u32, f64)>,
}

impl Polytope {
    /// Starts again, with the bounds of the variables alone.
    pub fn reset(&mut self, bounds: impl Iterator<Item = (f64, f64)>) {
        self.lower.clear();
        self.upper.clear();
        self.entries.clear();
        self.starts.clear();
        self.starts.push(0);
        for (variable, (lower, upper)) in (0..).zip(bounds) {
            self.push([(variable, 1.0)], lower, upper);
        }
        self.variables = self.rows();
    }

    /// Adds a row. Its largest entry should be about 1.
    #[inline]
    pub fn push(&mut self, entries: impl IntoIterator<Item = (u32, f64)>, lower: f64, upper: f64) {
        self.entries.extend(entries);
        self.starts.push(self.entries.len() as u32);
        self.lower.push(lower);
        self.upper.push(upper);
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.lower.len()
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[(u32, f64)] {
        &self.entries[self.starts[row] as usize..self.starts[row + 1] as usize]
    }

    /// A row's value at `x`.
    #[inline]
    pub fn value(&self, row: usize, x: &[f64]) -> f64 {
        self.row(row).iter().fold(0.0, |sum, &(variable, entry)| sum + entry * x[variable as usize])
    }

    /// Writes every row's value at `x`.
    pub fn values(&self, x: &[f64], values: &mut Vec<f64>) {
        values.clear();
        values.extend_from_slice(x);
        values.extend((self.variables..self.rows()).map(|row| self.value(row, x)));
    }

    /// The row that `values` miss by most, beyond `tolerance`, and how far its value has to move.
    pub fn most_violated(
        &self,
        values: &[f64],
        is_exempt: &[bool],
        tolerance: f64,
    ) -> Option<(usize, f64)> {
        let (mut worst, mut most) = (None, tolerance);
        for (row, (&value, (&lower, &upper))) in
            values.iter().zip(self.lower.iter().zip(&self.upper)).enumerate()
        {
            let (below, above) = (lower - value, value - upper);
            if (below > most || above > most) && !is_exempt[row] {
                most = below.max(above);
                worst = Some((row, if below > above { below } else { -above }));
            }
        }
        worst
    }
}
