//! Sorting many monomials.
//!
//! Each comparison of two monomials reads two allocations, which for a long sum are not in the cache. So the first
//! factors of each are replaced by their ranks, in one integer, and the integers are sorted.

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Factor, MANY_TERMS, Monomial};

/// Rising. Items with equal monomials keep their order.
pub fn sort_by_monomial<T: Send + Sync>(items: &mut Vec<T>, monomial: impl Fn(&T) -> &Monomial + Sync) {
    if items.len() <= MANY_TERMS {
        return items.sort_by(|a, b| monomial(a).cmp(monomial(b)));
    }
    if items.is_sorted_by(|a, b| monomial(a) <= monomial(b)) {
        return;
    }
    let distinct =
        |chunk: &[T]| chunk.iter().flat_map(|item| monomial(item).factors()).copied().collect::<FxHashSet<_>>();
    let factors: FxHashSet<Factor> = items.par_chunks(4 * MANY_TERMS).flat_map_iter(distinct).collect();
    // The end of a monomial ranks as 1 does: above the factors with negative exponents.
    let rising = factors.into_iter().map(Some).chain([None]).sorted_by_cached_key(|own| Monomial::from_factors(*own));
    let ranks: FxHashMap<Option<Factor>, u128> = rising.zip(0..).collect();
    let (bits, end) = (ranks.len().ilog2() + 1, ranks[&None]);
    let key = |(place, item): (usize, &T)| {
        let own = monomial(item).factors().iter().map(|factor| ranks[&Some(*factor)]);
        let digits = own.chain(std::iter::repeat(end)).take((u128::BITS / bits) as usize);
        (digits.fold(0, |key, rank| key << bits | rank), place)
    };
    let mut keys: Vec<(u128, usize)> = items.par_iter().enumerate().map(key).collect();
    keys.par_sort_unstable();
    for tied in keys.chunk_by_mut(|a, b| a.0 == b.0) {
        tied.sort_by(|(_, a), (_, b)| monomial(&items[*a]).cmp(monomial(&items[*b])));
    }
    let mut unsorted = items.drain(..).map(Some).collect_vec();
    items.extend(keys.into_iter().filter_map(|(_, place)| unsorted[place].take()));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{expr, seeded};

    proptest! {
        #![proptest_config(ProptestConfig { cases: 6, ..seeded() })]

        #[test]
        fn it_is_the_order_of_monomials(picks in prop::collection::vec(prop::collection::vec(0..70_usize, 0..40), 2_500)) {
            let jets = (2..34).flat_map(|order| [format!("u_{order}x"), format!("1/u_{order}x")]);
            let others = ["exp(u)", "exp(-u)", "u^p", "u^(-p)", "1/(1 + u)", "x"].map(String::from);
            let factors = jets.chain(others).map(|text| expr(&text).terms()[0].monomial.clone()).collect_vec();
            let product = |own: &Vec<usize>| own.iter().fold(Monomial::ONE, |all, place| all.times(&factors[*place]));
            // Long monomials with a common start tie in their keys.
            let start = product(&(20..64).step_by(2).collect());
            let mut items = picks.iter().map(product).flat_map(|own| [own.times(&start), own]).zip(0..).collect_vec();
            let expected = items.iter().cloned().sorted().collect_vec();
            sort_by_monomial(&mut items, |(monomial, _)| monomial);
            prop_assert_eq!(items, expected);
        }
    }
}
