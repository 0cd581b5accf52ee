//! What every section needs: the library, the settings, the texts and the progress bar.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt::Display;
use std::rc::Rc;

use anyhow::{Context, Result};
use fastrand::Rng;
use indicatif::{ProgressBar, ProgressStyle};

use crate::case::{Case, Workload};
use crate::pkm::{Algorithm, Library, Options};
use crate::settings::Settings;
use crate::text::{Source, Text};

pub struct Bench {
    pub pkm: Library,
    pub settings: Settings,
    texts: RefCell<HashMap<Source, Rc<Text>>>,
}

impl Bench {
    pub fn new(settings: Settings) -> Result<Self> {
        Ok(Self { pkm: Library::load(&settings.library)?, settings, texts: RefCell::default() })
    }

    /// The planner's choice, on the back end that was asked for.
    pub fn options(&self) -> Options {
        self.forcing(Algorithm::Auto)
    }

    pub fn forcing(&self, algorithm: Algorithm) -> Options {
        Options::new(self.settings.backend, algorithm)
    }

    /// A new generator, so that a case has the same patterns whatever ran before it.
    pub fn rng(&self) -> Rng {
        Rng::with_seed(self.settings.seed)
    }

    pub fn text(&self, source: Source) -> Result<Rc<Text>> {
        if let Some(text) = self.texts.borrow().get(&source) {
            return Ok(text.clone());
        }
        let Settings { data, symbols, .. } = &self.settings;
        let text = Rc::new(Text::load(&self.pkm, data, source, *symbols)?);
        self.texts.borrow_mut().insert(source, text.clone());
        Ok(text)
    }

    /// Measures those of `cases` that the settings select, under a progress bar.
    pub fn each<C: Display>(
        &self,
        cases: impl IntoIterator<Item = C>,
        mut measure: impl FnMut(&C) -> Result<()>,
    ) -> Result<()> {
        let selected = |case: &C| self.settings.selects(&case.to_string());
        let cases: Vec<_> = cases.into_iter().filter(selected).collect();
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {wide_msg}")?;
        let bar = ProgressBar::new(cases.len() as u64).with_style(style);
        for case in &cases {
            bar.set_message(case.to_string());
            measure(case).with_context(|| case.to_string())?;
            bar.inc(1);
        }
        bar.finish_and_clear();
        Ok(())
    }

    /// As [`each`](Self::each), with each case's text and patterns.
    pub fn each_workload(
        &self,
        cases: &[Case],
        mut measure: impl FnMut(&Workload) -> Result<()>,
    ) -> Result<()> {
        self.each(cases, |&&case| {
            measure(&Workload::new(case, self.text(case.source)?, self.rng())?)
        })
    }
}
