//! Multi-indices: how often a derivative is taken along each axis, and how far the site is shifted.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;

use itertools::{Either, EitherOrBoth, Itertools};

use super::{Axis, AxisKind};
use crate::algebra::{Interner, Rational};

/// The bit that marks a multi-index with a shift, or with an axis other than x, y, z and t. The 15 bits below it then
/// hold the site on a chain, and the low 32 bits the place in `LISTS`, counted from 1, or 0 for an empty list.
const LISTED: u64 = 1 << 47;
const SITE_BITS: u64 = LISTED - (1 << 32);

/// What does not fit in the word, by rising axis.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct List {
    counts: Vec<(Axis, u32)>,
    /// The shifts on a grid other than the chain.
    shifts: Vec<(Axis, i32)>,
}

const EMPTY: List = List { counts: Vec::new(), shifts: Vec::new() };

static LISTS: Interner<List, List> = Interner::new();

/// A multi-index: the order of a derivative along each axis, and a site.
///
/// Four 16-bit fields hold the total and the t, z and y orders, so comparing the word ranks derivatives by total order
/// first, and adding to it differentiates. The limits keep every order far below 2^15.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Orders(u64);

impl Orders {
    pub const ZERO: Orders = Orders(0);

    /// The multi-index of so many derivatives along one axis.
    #[inline]
    pub fn along(axis: Axis, count: u32) -> Orders {
        match axis.usual_place() {
            Some(place) => Orders(((1 << 48) + [0, 1, 1 << 16, 1 << 32][place]) * u64::from(count)),
            None => Orders::from_counts([(axis, count)]),
        }
    }

    /// The multi-index with these orders. Those of an axis that comes more than once add up.
    pub fn from_counts(counts: impl IntoIterator<Item = (Axis, u32)>) -> Orders {
        let mut sums: BTreeMap<Axis, u32> = BTreeMap::new();
        for (axis, count) in counts.into_iter().filter(|(_, count)| *count > 0) {
            *sums.entry(axis).or_default() += count;
        }
        if sums.keys().all(|axis| axis.usual_place().is_some()) {
            return Orders(sums.into_iter().map(|(axis, count)| Orders::along(axis, count).0).sum());
        }
        Orders::listed(List { counts: sums.into_iter().collect(), ..EMPTY })
    }

    fn listed(list: List) -> Orders {
        let total = u64::from(list.counts.iter().map(|(_, count)| count).sum::<u32>());
        let place = if list == EMPTY { 0 } else { 1 + LISTS.place(list, List::clone) };
        Orders(total << 48 | LISTED | u64::from(place))
    }

    /// The multi-index of a shift along one index.
    pub fn shift(index: Axis, by: i32) -> Orders {
        Orders::ZERO.with_shifts([(index, by)])
    }

    /// The same derivatives with just these shifts, whose indices must rise.
    fn with_shifts(self, shifts: impl IntoIterator<Item = (Axis, i32)>) -> Orders {
        let mut shifts = shifts.into_iter().filter(|(_, by)| *by != 0).collect_vec();
        let site = shifts.extract_if(.., |(index, _)| *index == Axis::SITES).last().map_or(0, |(_, by)| by);
        let counts: Vec<_> = self.counts().collect();
        if shifts.is_empty() { Orders::from_counts(counts) } else { Orders::listed(List { counts, shifts }) }
            .at_site(site)
    }

    /// The `k` of `u[n+k]` on a chain.
    #[inline]
    pub fn site(self) -> i32 {
        // Shifting up and down again spreads the sign.
        if self.0 & LISTED == 0 { 0 } else { i32::from(((self.0 >> 31) as i16) >> 1) }
    }

    /// The same derivatives at another site of a chain.
    pub fn at_site(self, site: i32) -> Orders {
        match site {
            _ if site == self.site() => self,
            0 if self.grid_shifts().is_empty() => Orders::from_counts(self.counts()),
            _ => {
                let unlisted = || Orders::listed(List { counts: self.counts().collect(), ..EMPTY });
                let Orders(word) = if self.0 & LISTED == 0 { unlisted() } else { self };
                Orders(word & !SITE_BITS | (i64::from(site) << 32) as u64 & SITE_BITS)
            }
        }
    }

    #[inline]
    fn grid_shifts(self) -> &'static [(Axis, i32)] {
        self.entry().map_or(&[], |list| &list.shifts)
    }

    /// The indices along which it is shifted, and how far.
    #[inline]
    pub fn shifts(self) -> impl Iterator<Item = (Axis, i32)> {
        let on_chain = Some((Axis::SITES, self.site())).filter(|(_, site)| *site != 0);
        on_chain.into_iter().chain(self.grid_shifts().iter().copied())
    }

    /// How far it is shifted along an index.
    #[inline]
    pub fn offset(self, index: Axis) -> i32 {
        self.shifts().find(|(shifted, _)| *shifted == index).map_or(0, |(_, by)| by)
    }

    #[inline]
    pub fn is_shifted(self) -> bool {
        self.shifts().next().is_some()
    }

    /// The axes along which it is shifted.
    #[inline]
    pub fn shift_axes(self) -> impl Iterator<Item = Axis> {
        self.shifts().map(|(index, _)| index)
    }

    /// How far along the axis it lies: the order of the derivative, or the offset, which may be negative.
    pub fn position(self, axis: Axis) -> i64 {
        match axis.kind() {
            AxisKind::Derivative => self.get(axis).into(),
            AxisKind::Shift => self.offset(axis).into(),
        }
    }

    /// The multi-index that lies so far along the axis.
    pub fn at_position(axis: Axis, position: i32) -> Orders {
        match axis.kind() {
            AxisKind::Derivative => Orders::along(axis, position.unsigned_abs()),
            AxisKind::Shift => Orders::shift(axis, position),
        }
    }

    /// The multi-index of the adjoint operator, but for its sign: the same derivatives, and the opposite shifts.
    pub fn mirrored(self) -> Orders {
        self.with_shifts(self.shifts().map(|(index, by)| (index, -by)))
    }

    /// The same derivatives without the shifts.
    pub fn unshifted(self) -> Orders {
        if self.is_shifted() { Orders::from_counts(self.counts()) } else { self }
    }

    /// The same shifts without the derivatives.
    pub fn underived(self) -> Orders {
        Orders::ZERO.with_shifts(self.shifts())
    }

    #[inline]
    fn entry(self) -> Option<&'static List> {
        static UNSHIFTED: List = EMPTY;
        (self.0 & LISTED != 0).then(|| (self.0 as u32).checked_sub(1).map_or(&UNSHIFTED, |place| LISTS.get(place)))
    }

    #[inline]
    fn list(self) -> Option<&'static [(Axis, u32)]> {
        self.entry().map(|list| &list.counts[..])
    }

    /// The shifts of both outside a chain, as pairs by rising index.
    fn paired_shifts(self, other: Orders) -> impl Iterator<Item = (Axis, i32, i32)> {
        let pairs = self.grid_shifts().iter().merge_join_by(other.grid_shifts(), |a, b| a.0.cmp(&b.0));
        pairs.map(|pair| match pair {
            EitherOrBoth::Both((index, a), (_, b)) => (*index, *a, *b),
            EitherOrBoth::Left((index, a)) => (*index, *a, 0),
            EitherOrBoth::Right((index, b)) => (*index, 0, *b),
        })
    }

    /// The multi-index with these derivatives, and the shifts of this one plus `sign` times those of the other.
    fn combined(self, other: Orders, sign: i32, counts: impl IntoIterator<Item = (Axis, u32)>) -> Orders {
        let mut orders = Orders::from_counts(counts);
        if !self.grid_shifts().is_empty() || !other.grid_shifts().is_empty() {
            orders = orders.with_shifts(self.paired_shifts(other).map(|(index, a, b)| (index, a + sign * b)));
        }
        orders.at_site(self.site() + sign * other.site())
    }

    /// Whether both are in the fast form, in which words can be added and compared.
    #[inline]
    pub(super) fn are_packed(self, other: Orders) -> bool {
        (self.0 | other.0) & LISTED == 0
    }

    /// The sum of the orders along all axes. Shifts do not count.
    pub fn total(self) -> u32 {
        (self.0 >> 48) as u32
    }

    /// The orders in x, y, z and t, unless it is listed.
    #[inline]
    fn unpacked(self) -> [u32; 4] {
        let [y, z, t] = [0, 16, 32].map(|shift| (self.0 >> shift) as u32 & 0xffff);
        [self.total() - y - z - t, y, z, t]
    }

    /// The order along the axis.
    #[inline]
    pub fn get(self, axis: Axis) -> u32 {
        match self.list() {
            None => axis.usual_place().map_or(0, |place| self.unpacked()[place]),
            Some(list) => list.iter().find(|(listed, _)| *listed == axis).map_or(0, |(_, count)| *count),
        }
    }

    /// The sum, in which the sites add up too.
    #[inline]
    pub fn plus(self, other: Orders) -> Orders {
        if self.are_packed(other) { Orders(self.0 + other.0) } else { self.listed_sum(other) }
    }

    /// So many times these derivatives, at the site `n`.
    #[inline]
    pub fn times(self, count: u32) -> Orders {
        match self.list() {
            None => Orders(self.0 * u64::from(count)),
            Some(list) => Orders::from_counts(list.iter().map(|(axis, order)| (*axis, order * count))),
        }
    }

    #[cold]
    fn listed_sum(self, other: Orders) -> Orders {
        self.combined(other, 1, self.counts().chain(other.counts()))
    }

    /// The difference, unless an order would be negative. A site may be.
    #[inline]
    pub fn minus(self, other: Orders) -> Option<Orders> {
        if !self.are_packed(other) {
            return self.listed_difference(other);
        }
        self.unpacked().iter().zip(other.unpacked()).all(|(a, b)| *a >= b).then(|| Orders(self.0 - other.0))
    }

    #[cold]
    fn listed_difference(self, other: Orders) -> Option<Orders> {
        let is_above = other.counts().all(|(axis, count)| self.get(axis) >= count);
        let counts = self.counts().map(|(axis, count)| (axis, count - other.get(axis)));
        is_above.then(|| self.combined(other, -1, counts))
    }

    #[cold]
    fn listed_order(self, other: Orders) -> Ordering {
        let by_size = (self.total(), self.site()).cmp(&(other.total(), other.site()));
        let by_shifts = || self.paired_shifts(other).map(|(_, a, b)| a.cmp(&b)).find(|order| order.is_ne());
        by_size
            .then_with(|| by_shifts().unwrap_or(Ordering::Equal))
            .then_with(|| self.counts().rev().cmp(other.counts().rev()))
    }

    /// The multi-index with one more derivative along the axis.
    #[inline]
    pub fn raised(self, axis: Axis) -> Orders {
        self.plus(Orders::along(axis, 1))
    }

    /// The multi-index with one derivative less along the axis, if it has one.
    #[inline]
    pub fn lowered(self, axis: Axis) -> Option<Orders> {
        self.minus(Orders::along(axis, 1))
    }

    /// The axes with a positive order, and those orders.
    #[inline]
    pub fn counts(self) -> impl DoubleEndedIterator<Item = (Axis, u32)> {
        match self.list() {
            None => Either::Left(Axis::USUAL.into_iter().zip(self.unpacked()).filter(|(_, count)| *count > 0)),
            Some(list) => Either::Right(list.iter().copied()),
        }
    }

    /// The axes with a positive order.
    pub fn axes(self) -> impl Iterator<Item = Axis> {
        self.counts().map(|(axis, _)| axis)
    }

    /// The axes of the derivatives, each as often as it is taken.
    pub fn each_axis(self) -> impl Iterator<Item = Axis> {
        self.counts().flat_map(|(axis, count)| std::iter::repeat_n(axis, count as usize))
    }

    /// The multinomial coefficient: the number of sequences in which the derivatives can be taken.
    pub fn multinomial(self) -> Rational {
        let step = |(product, sum): (Rational, u32), (_, n)| (product * Rational::binomial(sum + n, n), sum + n);
        self.counts().fold((Rational::ONE, 0), step).0
    }

    /// Every multi-index along `axes` of total order at most `most`, rising.
    pub fn up_to(axes: &[Axis], most: u32) -> Vec<Orders> {
        let mut all = vec![Orders::ZERO];
        for axis in axes {
            let extend = |base: Orders| (0..=most - base.total()).map(move |n| base.plus(Orders::along(*axis, n)));
            all = all.into_iter().flat_map(extend).collect();
        }
        all.sort();
        all
    }

    /// The parts of a subscript: each axis after its count, as in `2x` and `y`.
    pub fn spelt(self, name: impl Fn(Axis) -> String) -> impl Iterator<Item = String> {
        self.counts().map(move |(axis, n)| if n == 1 { name(axis) } else { format!("{n}{}", name(axis)) })
    }
}

impl Ord for Orders {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self.are_packed(*other) || self == other { self.0.cmp(&other.0) } else { self.listed_order(*other) }
    }
}

impl PartialOrd for Orders {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// `2xy`, or `{2xi,tau}` if an axis has a longer name. The site is left out.
impl fmt::Display for Orders {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.list().is_some_and(|list| list.iter().any(|(axis, _)| axis.name().len() > 1)) {
            return write!(out, "{{{}}}", self.spelt(|axis| axis.to_string()).join(","));
        }
        for (axis, count) in self.counts() {
            if count > 1 {
                write!(out, "{count}")?;
            }
            out.write_str(axis.name())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::jet::Grid;
    use crate::testing::seeded;

    fn orders() -> impl Strategy<Value = Orders> {
        let axis = prop::sample::select(&["x", "y", "t", "r", "xi"][..]).prop_map(Axis::new);
        let counts = prop::collection::vec((axis, 0..3_u32), 0..4);
        (counts, -2..3, [-1..2, -1..2]).prop_map(|(counts, site, offsets)| {
            let shifts = Grid::new(&['n', 'j'], true).indices().zip(offsets);
            Orders::from_counts(counts).with_shifts(shifts).at_site(site)
        })
    }

    #[test]
    fn long_names_get_braces() {
        let [r, xi, tau] = ["r", "xi", "tau"].map(Axis::new);
        assert_eq!(Orders::from_counts([(Axis::T, 1), (r, 2)]).to_string(), "2rt");
        assert_eq!(Orders::from_counts([(tau, 1), (xi, 1), (xi, 1)]).to_string(), "{2xi,tau}");
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn differentiation_keeps_the_ranking(a in orders(), b in orders(), by in orders()) {
            prop_assert_eq!(a.plus(by).cmp(&b.plus(by)), a.cmp(&b));
            prop_assert_eq!(a.plus(by).minus(by), Some(a));
        }
    }
}
