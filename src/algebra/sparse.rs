//! Sums and vectors kept as sorted lists that are free of zeros.

use std::collections::BTreeMap;

use itertools::{EitherOrBoth, Itertools};

use super::Scalar;
use crate::runtime::count_steps;

/// A summand of a polynomial or of an expression.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term<M, C> {
    pub monomial: M,
    pub coefficient: C,
}

/// A nonzero component of a vector.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry<K, V> {
    pub index: K,
    pub value: V,
}

/// A sparse vector: its nonzero entries, by rising index.
pub type Vector<K, V> = Vec<Entry<K, V>>;

/// A vector with numbered components.
pub type Row<V> = Vector<usize, V>;

impl<M, C> Term<M, C> {
    pub fn new(monomial: M, coefficient: C) -> Self {
        Term { monomial, coefficient }
    }
}

impl<K, V> Entry<K, V> {
    pub fn new(index: K, value: V) -> Self {
        Entry { index, value }
    }
}

/// What terms and entries share: a key that sorts them, and a value that adds up.
pub trait Item: Clone {
    type Key: Ord + Clone;
    type Value: Scalar;
    fn key(&self) -> &Self::Key;
    fn value(&self) -> &Self::Value;
    fn value_mut(&mut self) -> &mut Self::Value;
    fn with_value(&self, value: Self::Value) -> Self;
}

macro_rules! item {
    ($type:ident, $key:ident, $value:ident) => {
        impl<K: Ord + Clone, V: Scalar> Item for $type<K, V> {
            type Key = K;
            type Value = V;
            fn key(&self) -> &K {
                &self.$key
            }
            fn value(&self) -> &V {
                &self.$value
            }
            fn value_mut(&mut self) -> &mut V {
                &mut self.$value
            }
            fn with_value(&self, value: V) -> Self {
                $type::new(self.$key.clone(), value)
            }
        }
    };
}
item!(Term, monomial, coefficient);
item!(Entry, index, value);

/// Sorts the items and adds up those with equal keys.
pub fn collect<T: Item>(mut items: Vec<T>) -> Vec<T> {
    count_steps(items.len() + 1);
    items.sort_by(|a, b| a.key().cmp(b.key()));
    merged(items)
}

/// Adds up the items with equal keys, and drops zeros. The items must be sorted.
pub fn merged<T: Item>(mut items: Vec<T>) -> Vec<T> {
    items.dedup_by(|later, earlier| {
        let same = later.key() == earlier.key();
        if same {
            *earlier.value_mut() = earlier.value().plus(later.value());
        }
        same
    });
    items.retain(|item| !item.value().vanishes());
    items
}

/// The sum `left + map(right)`, where `map` sends no value to zero.
pub fn add_mapped<T: Item>(left: &[T], right: &[T], map: impl Fn(&T::Value) -> T::Value) -> Vec<T> {
    count_steps(left.len() + right.len());
    let mut sum = Vec::with_capacity(left.len() + right.len());
    for pair in left.iter().merge_join_by(right, |a, b| a.key().cmp(b.key())) {
        match pair {
            EitherOrBoth::Left(item) => sum.push(item.clone()),
            EitherOrBoth::Right(item) => sum.push(item.with_value(map(item.value()))),
            EitherOrBoth::Both(a, b) => {
                let value = a.value().plus(&map(b.value()));
                if !value.vanishes() {
                    sum.push(a.with_value(value));
                }
            }
        }
    }
    sum
}

/// The sum of two lists, without copying their items.
pub fn add_owned<T: Item>(left: Vec<T>, right: Vec<T>) -> Vec<T> {
    count_steps(left.len() + right.len());
    if left.is_empty() || right.is_empty() {
        return if left.is_empty() { right } else { left };
    }
    merged(left.into_iter().merge_by(right, |a, b| a.key() <= b.key()).collect())
}

/// The difference `left - factor * right`, for a nonzero factor.
pub fn subtract_multiple<T: Item>(left: &[T], factor: &T::Value, right: &[T]) -> Vec<T> {
    let factor = factor.negated();
    add_mapped(left, right, |value| value.times(&factor))
}

/// The sum of the rows, each times its entry in `weights`.
pub fn combination<V: Scalar>(rows: &[Row<V>], weights: &Row<V>) -> Row<V> {
    let scaled = |weight: &Entry<usize, V>| map_values(&rows[weight.index], |value| value.times(&weight.value));
    collect(weights.iter().flat_map(scaled).collect())
}

/// Applies `map` to each value and drops the zeros.
pub fn map_values<T: Item>(items: &[T], mut map: impl FnMut(&T::Value) -> T::Value) -> Vec<T> {
    let mut mapped = Vec::with_capacity(items.len());
    mapped.extend(items.iter().map(|item| item.with_value(map(item.value()))));
    mapped.retain(|item| !item.value().vanishes());
    mapped
}

/// The value at a key, unless it is 0.
pub fn get<'a, T: Item>(items: &'a [T], key: &T::Key) -> Option<&'a T::Value> {
    items.binary_search_by(|item| item.key().cmp(key)).ok().map(|place| items[place].value())
}

/// The nonzero values of a map.
pub fn from_map<K, V: Scalar>(map: BTreeMap<K, V>) -> Vector<K, V> {
    map.into_iter().filter(|(_, value)| !value.vanishes()).map(|(index, value)| Entry { index, value }).collect()
}

/// The items as a map, which can be changed one key at a time.
pub fn to_map<T: Item>(items: &[T]) -> BTreeMap<T::Key, T::Value> {
    items.iter().map(|item| (item.key().clone(), item.value().clone())).collect()
}
