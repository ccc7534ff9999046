//! The indices of a lattice or of a difference scheme.

use std::fmt;

use itertools::Itertools;

use super::{Axis, Orders};
use crate::algebra::Symbol;

/// The indices that number the sites, in the order in which they are written. Each is one letter.
///
/// An index knows its grid, so the `j` of `u[n,j]` is another axis than that of `u[j,k]`, and a shifted variable can
/// be printed with all its indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid(
    /// The letters, with a `;` after the first if that counts the steps in time.
    &'static str,
);

impl Grid {
    /// The sites of a lattice with the one index `n`.
    pub const CHAIN: Grid = Grid("n");

    /// The grid of a scheme, whose first letter counts the steps in time, or else of a lattice.
    pub fn new(letters: &[char], has_time: bool) -> Grid {
        let mut key = String::from_iter(letters);
        key.insert_str(1, if has_time { ";" } else { "" });
        Grid(Symbol::new(&key).name())
    }

    pub fn of(axis: Axis) -> Option<Grid> {
        axis.symbol().grid().map(Grid)
    }

    /// All its indices, with that of time first.
    pub fn indices(self) -> impl Iterator<Item = Axis> {
        let letters = self.0.matches(char::is_alphabetic).enumerate();
        letters.filter_map(move |(place, letter)| Axis::of(Symbol::index(letter, self.0, place)))
    }

    pub fn time(self) -> Option<Axis> {
        self.indices().next().filter(|_| self.0.contains(';'))
    }

    pub fn space(self) -> impl Iterator<Item = Axis> {
        self.indices().skip(usize::from(self.0.contains(';')))
    }

    /// Each index with its offset at a site, as in `n+1` and `j`.
    pub fn spelt(self, site: Orders) -> impl Iterator<Item = String> {
        self.indices().map(move |index| match site.offset(index) {
            0 => index.to_string(),
            offset => format!("{index}{offset:+}"),
        })
    }
}

impl Axis {
    /// Whether it is the index of a scheme that counts the steps in time.
    pub fn is_time_index(self) -> bool {
        Grid::of(self).is_some_and(|Grid(key)| key.contains(';') && key.starts_with(self.name()))
    }
}

/// `n,j`.
impl fmt::Display for Grid {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.indices().join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indices_keep_their_order_and_their_grid() {
        let (scheme, lattice) = (Grid::new(&['n', 'j', 'i'], true), Grid::new(&['n', 'j', 'i'], false));
        assert!(scheme.indices().is_sorted());
        assert_eq!(scheme.space().join(""), "ji");
        assert_eq!(scheme.indices().map(Axis::is_time_index).collect_vec(), [true, false, false]);
        assert!(scheme.indices().zip(lattice.indices()).all(|(a, b)| a != b && a.cmp(&b).is_ne()));
        assert_eq!(Grid::new(&['n'], false).indices().collect_vec(), [Axis::SITES]);
    }
}
