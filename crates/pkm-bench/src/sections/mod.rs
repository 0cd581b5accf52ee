//! The benchmarks, each of which can run alone.

mod calls;
mod forced;
#[cfg(feature = "peers")]
mod packing;
#[cfg(feature = "peers")]
mod peers;
mod primer;
mod sets;
mod sweep;

use anyhow::Result;

use crate::bench::Bench;
use crate::table::Table;

pub struct Section {
    pub name: &'static str,
    pub about: &'static str,
    pub run: fn(&Bench) -> Result<Vec<Table>>,
}

pub const SECTIONS: &[Section] = &[
    #[cfg(feature = "peers")]
    Section { name: "peers", about: "Beside its peers", run: peers::run },
    #[cfg(feature = "peers")]
    Section { name: "packing", about: "The cost of packing", run: packing::run },
    Section { name: "backends", about: "Back ends", run: forced::backends },
    Section { name: "algorithms", about: "The paper's algorithms", run: forced::algorithms },
    Section { name: "primer", about: "Classes, strict positions and masks", run: primer::run },
    Section { name: "calls", about: "Ways to call", run: calls::run },
    Section { name: "sets", about: "Sets of patterns", run: sets::run },
    Section { name: "sweep", about: "Sweep over m, k, width and model", run: sweep::run },
];
