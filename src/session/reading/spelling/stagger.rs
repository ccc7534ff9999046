//! The names that lie at half indices.
//!
//! A half index is rounded down, so that the engine sees whole ones only. Which indices of a name are halves is kept
//! beside the system. A name that occurs both with and without them, as in a two-step scheme, is two unknowns.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::Draft;
use crate::algebra::Symbol;
use crate::jet::Axis;
use crate::syntax::Parsed;
use crate::syntax::formula::{Base, Factor, Lettering, Mark, MarkKind, Site};

fn site_of(factor: &Factor) -> Option<(Symbol, &Site)> {
    Some((factor.name()?, factor.marks.iter().find_map(Mark::site)?))
}

/// An index that is left out, as in `H^{n+1/2}`, is a half if it is one where the name has more of them.
pub fn complete_halves(draft: &mut Draft) -> Parsed<bool> {
    let mut sites = Vec::new();
    draft.change_factors(|factor| {
        sites.extend(
            site_of(factor).filter(|(_, site)| !site.halves.is_empty()).map(|(name, site)| (name, site.clone())),
        );
        Ok(false)
    })?;
    draft.change_factors(|factor| {
        let name = factor.name();
        for mark in &mut factor.marks {
            let MarkKind::Site(site) = &mut mark.kind else { continue };
            let agrees = |fuller: &Site| {
                fuller.indices.len() > site.indices.len()
                    && fuller.halves.iter().filter(|index| site.indices.contains(index)).eq(&site.halves)
            };
            if let Some((_, fuller)) = sites.iter().find(|(other, fuller)| Some(*other) == name && agrees(fuller)) {
                site.halves.clone_from(&fuller.halves);
            }
        }
        Ok(true)
    })
}

/// Gives a name of its own to each further set of half indices that a name occurs with.
pub fn split_staggered(draft: &mut Draft) -> Parsed<()> {
    let (premises, mut kinds) = (draft.premises, BTreeMap::<Symbol, BTreeSet<Vec<Axis>>>::new());
    draft.change_factors(|factor| {
        site_of(factor).map(|(name, site)| kinds.entry(name).or_default().insert(site.halves.clone()));
        Ok(false)
    })?;
    draft
        .change_factors(|factor| {
            let Some((name, Site { halves, .. })) = site_of(factor).filter(|(_, site)| !site.halves.is_empty()) else {
                return Ok(false);
            };
            let further = Symbol::new(&format!("{name}_{}", halves.iter().map(|index| format!("h{index}")).join("")));
            let is_own = match premises.system() {
                Some(system) if system.stagger.get(&name) == Some(halves) => true,
                Some(system) if system.stagger.contains_key(&further) => false,
                Some(_) if premises.is_known(name) => {
                    let problem =
                        format!("has a half index, but the system has no value of {name} there; write out a mean");
                    return premises.remarks.refuse(&factor.extent(), &problem);
                }
                _ => kinds[&name].first() == Some(halves),
            };
            if !is_own {
                factor.base = Base::Name(further, Lettering::Upright);
            }
            Ok(!is_own)
        })
        .map(drop)
}
