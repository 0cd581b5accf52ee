//! Compiling probes into a searcher, within `--memory`.

use anyhow::{Result, anyhow};
use indicatif::HumanBytes;
use pkm_core::{Error, Options, Queries, Query, Searcher};

use crate::args::Resources;

/// Makes each query when it is needed, since a million of them would take more room than their index.
struct OnDemand<'p, P, F>(&'p [P], F);

impl<'p, P, F: Fn(&'p P) -> Result<Query<'p>, Error>> Queries<'p> for OnDemand<'p, P, F> {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn query(&self, index: usize) -> Result<Query<'p>, Error> {
        self.1(self.0.get(index).ok_or(Error::QueryCount)?)
    }
}

/// A searcher with one query for each probe, in `memory`, which is empty.
pub fn compile<'p, 'm, P>(
    probes: &'p [P],
    query: impl Fn(&'p P) -> Result<Query<'p>, Error>,
    resources: &Resources,
    memory: &'m mut Vec<u64>,
) -> Result<Searcher<'m>> {
    let (queries, options) = (OnDemand(probes, query), Options::default().memory(resources.memory));
    let words = Searcher::words(&queries, options)?;
    memory.try_reserve_exact(words).map_err(|_| {
        let size = HumanBytes(8 * words as u64);
        anyhow!(
            "out of memory: the patterns need {size}; give a smaller --memory, or fewer of them"
        )
    })?;
    memory.resize(words, 0);
    Ok(Searcher::new(memory, &queries, options)?)
}
