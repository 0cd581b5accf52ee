//! The benchmarks of `docs/performance.md`, which describes the method.

#![deny(unsafe_code)]

mod bench;
mod case;
mod machine;
mod page;
#[cfg(feature = "peers")]
mod peers;
mod pkm;
#[cfg(feature = "peers")]
mod plot;
mod sections;
mod settings;
mod table;
mod text;
mod timer;

use std::io::{Write, stdout};
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Context, Result};

use bench::Bench;
use page::Page;
use sections::SECTIONS;
use settings::Settings;

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("pkm-bench: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Result<()> {
    let known: Vec<_> = SECTIONS.iter().map(|section| (section.name, section.about)).collect();
    let Some(settings) = Settings::parse(lexopt::Parser::from_env(), &known)? else {
        return Ok(());
    };
    let page = settings.page.as_deref().map(Page::open).transpose()?;
    let bench = Bench::new(settings)?;
    let machine = machine::describe(&bench)?;
    writeln!(stdout(), "{machine}")?;

    let mut tables = Vec::new();
    for section in bench.settings.sections.iter().map(|&number| &SECTIONS[number]) {
        writeln!(stdout(), "## {}\n", section.about)?;
        let start = Instant::now();
        for table in (section.run)(&bench).context(section.name)? {
            writeln!(stdout(), "{table}")?;
            tables.push(table);
        }
        eprintln!("({} took {:.0} s)\n", section.name, start.elapsed().as_secs_f64());
    }

    let Some(mut page) = page else { return Ok(()) };
    page.replace("machine", &machine)?;
    for table in &tables {
        page.replace(table.name, &table.to_string())?;
    }
    #[cfg(feature = "peers")]
    plot::draw(&tables, &page.path.with_file_name("plots"))?;
    page.save()
}
