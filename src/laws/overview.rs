//! How many independent laws each case of the parameters has at each rank.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Law;
use crate::algebra::parametric::{Case, rank_on};
use crate::algebra::{Coefficient, Rational, Row, sparse};
use crate::context::{Context, Failure, Outcome};

/// With at most this many cases, their pairwise intersections get rows too, if they have more laws.
const FEW_CASES: usize = 8;

pub struct Overview {
    pub ranks: Vec<Rational>,
    /// From the weakest conditions to the strongest.
    pub rows: Vec<(Case, Vec<usize>)>,
}

pub fn overview(laws: &[Law], base: &Case, context: &Context) -> Outcome<Overview> {
    let mut cases = vec![base.clone()];
    let add = |cases: &mut Vec<Case>, case: Case| {
        if !cases.iter().any(|old| old.implies(&case) && case.implies(old)) {
            cases.push(case);
        }
    };
    laws.iter().for_each(|law| add(&mut cases, law.case.clone()));
    let own = cases.clone();
    if cases.len() <= FEW_CASES {
        for [a, b] in cases[1..].to_vec().iter().array_combinations() {
            let parts = a.impose(&b.conditions(), context);
            match parts
                .and_then(|parts| parts.iter().map(|part| part.closure(base, context)).collect::<Outcome<Vec<_>>>())
            {
                Ok(parts) => parts.into_iter().for_each(|part| add(&mut cases, part)),
                Err(Failure::Limit(_)) => {}
                Err(other) => return Err(other),
            }
        }
    }
    cases.sort_by_key(Case::codimension);
    let mut places = BTreeMap::new();
    let mut vector = |law: &Law| -> Row<Coefficient> {
        let parts = law.multipliers.clone().unwrap_or_else(|| vec![law.density.clone()]);
        let mut entries = Vec::new();
        for (i, (monomial, value)) in
            parts.iter().enumerate().flat_map(|(i, part)| part.terms().iter().map(move |t| (i, t)))
        {
            let next = places.len();
            entries.push((*places.entry((i, monomial.clone())).or_insert(next), value.clone()));
        }
        sparse::collect(entries)
    };
    let vectors = laws.iter().map(&mut vector).collect_vec();
    let ranks = laws.iter().filter_map(|law| law.rank.clone()).sorted().dedup().collect_vec();
    let mut rows: Vec<(Case, Vec<usize>)> = Vec::new();
    for case in cases {
        context.check()?;
        let applying = laws.iter().zip(&vectors).filter(|entry| case.lies_in(&entry.0.case, base)).collect_vec();
        let up_to = |rank: &Rational| {
            rank_on(
                &case,
                &applying.iter().filter(|e| e.0.rank.as_ref() <= Some(rank)).map(|e| e.1.clone()).collect_vec(),
            )
        };
        let counts =
            [0].into_iter().chain(ranks.iter().map(up_to)).tuple_windows().map(|(before, now)| now - before).collect();
        if own.contains(&case) || !rows.iter().any(|wider| wider.1 == counts && case.implies(&wider.0)) {
            rows.push((case, counts));
        }
    }
    Ok(Overview { ranks, rows })
}
