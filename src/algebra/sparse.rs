//! Sums kept as lists of (key, value), sorted by key and free of zeros.

use itertools::{EitherOrBoth, Itertools};

use super::Scalar;

/// Sorts the terms and adds up those with equal keys.
pub fn collect<K: Ord, V: Scalar>(mut terms: Vec<(K, V)>) -> Vec<(K, V)> {
    terms.sort_by(|a, b| a.0.cmp(&b.0));
    terms.dedup_by(|later, earlier| {
        let same = later.0 == earlier.0;
        if same {
            earlier.1 = earlier.1.plus(&later.1);
        }
        same
    });
    terms.retain(|term| !term.1.vanishes());
    terms
}

/// `left + map(right)`, where `map` sends no value to zero.
pub fn add_mapped<K: Ord + Clone, V: Scalar>(left: &[(K, V)], right: &[(K, V)], map: impl Fn(&V) -> V) -> Vec<(K, V)> {
    let mut sum = Vec::with_capacity(left.len() + right.len());
    for pair in left.iter().merge_join_by(right, |a, b| a.0.cmp(&b.0)) {
        match pair {
            EitherOrBoth::Left(term) => sum.push(term.clone()),
            EitherOrBoth::Right((key, value)) => sum.push((key.clone(), map(value))),
            EitherOrBoth::Both((key, a), (_, b)) => {
                let value = a.plus(&map(b));
                if !value.vanishes() {
                    sum.push((key.clone(), value));
                }
            }
        }
    }
    sum
}

/// `left - factor * right`, for a nonzero factor.
pub fn subtract_multiple<K: Ord + Clone, V: Scalar>(left: &[(K, V)], factor: &V, right: &[(K, V)]) -> Vec<(K, V)> {
    let factor = factor.negated();
    add_mapped(left, right, |value| value.times(&factor))
}

/// Applies `map` to each value and drops the zeros.
pub fn map_values<K: Clone, V, W: Scalar>(terms: &[(K, V)], mut map: impl FnMut(&V) -> W) -> Vec<(K, W)> {
    terms.iter().map(|(key, value)| (key.clone(), map(value))).filter(|term| !term.1.vanishes()).collect()
}

pub fn get<'a, K: Ord, V>(terms: &'a [(K, V)], key: &K) -> Option<&'a V> {
    terms.binary_search_by(|term| term.0.cmp(key)).ok().map(|place| &terms[place].1)
}
