//! What must hold of every case.

use pkm_core::{Algorithm, Options, Searcher, search_mismatches};
use pkm_testkit::{
    Case, Dice, Hit, Model, OnUnknown, Packed, Verdict, conforms, same_hits, searches,
};

use crate::adapter::{self, BACKENDS, Core, PAPER};

/// Tries `algorithms` on every back end. One that is forced must refuse what it cannot serve.
fn agrees(case: &Case, algorithms: &[Algorithm], options: Options, dice: &mut Dice) -> Verdict {
    let (text, packed) = (case.pack_text(dice), case.pack_queries(dice));
    let queries = adapter::queries(case, &packed);
    let expected = case.matches();

    if let ([query], [Algorithm::Auto]) = (&queries[..], algorithms) {
        let text = adapter::seq(&text);
        let once = |limit| adapter::gather(limit, |report| pkm_core::search(&text, query, report));
        searches(once, &expected, dice).map_err(|fault| format!("one call: {fault}"))?;

        // Firmware has a path of its own for this function.
        let given = &case.queries[0];
        if let (Model::Equal, None, None, OnUnknown::Mismatch) =
            (&given.model, given.wildcard, &given.strict, given.on_unknown)
        {
            let pattern = adapter::seq(&packed[0].pattern);
            let plain = |limit| {
                adapter::gather(limit, |report| search_mismatches(&text, &pattern, given.k, report))
            };
            searches(plain, &expected, dice).map_err(|fault| format!("mismatches: {fault}"))?;
        }
    }
    for &backend in &*BACKENDS {
        for &algorithm in algorithms {
            let options = options.backend(backend).algorithm(algorithm);
            let Some(words) = adapter::words(case, &queries, options, algorithm)? else { continue };
            let mut memory = adapter::dirty(words);
            let memory = bytemuck::cast_slice_mut(&mut memory);
            let searcher = Searcher::new(memory, &queries, options).unwrap();
            assert_eq!(searcher.backend(), backend);
            conforms(&Core(searcher), case, &text, &expected, dice)
                .and_then(|()| iterates(&searcher, &text, &expected, dice))
                .map_err(|fault| {
                    format!("{backend:?}, {:?}: {fault}", searcher.algorithm(0).unwrap())
                })?;
        }
    }
    Ok(())
}

/// Now and then takes matches from the iterator: enough for several of its largest batches.
fn iterates(searcher: &Searcher, text: &Packed, expected: &[Hit], dice: &mut Dice) -> Verdict {
    const MOST: usize = 400;
    if !dice.one_in(5) {
        return Ok(());
    }
    let mut matches = searcher.matches(&adapter::seq(text)).unwrap();
    let mut found: Vec<_> = matches.by_ref().take(MOST).map(adapter::hit).collect();
    if found.len() < MOST {
        // An iterator that has ended must add nothing.
        found.extend(matches.map(adapter::hit));
    }
    same_hits(&found, &expected[..expected.len().min(MOST)])
        .map_err(|fault| format!("iterator: {fault}"))
}

pub fn planned(case: &Case, dice: &mut Dice) -> Verdict {
    agrees(case, &[Algorithm::Auto], Options::default(), dice)
}

/// With a budget of memory, from one that nothing fits to an ample one.
pub fn frugal(case: &Case, dice: &mut Dice) -> Verdict {
    let bytes = case.queries.len() * dice.size(100..=4000);
    agrees(case, &[Algorithm::Auto], Options::default().memory(bytes), dice)
}

pub fn forced(case: &Case, dice: &mut Dice) -> Verdict {
    agrees(case, &PAPER, Options::default(), dice)
}
