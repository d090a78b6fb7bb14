//! Coverage: the rules, disjuncts and entries that no analysis of any sentence used.
//!
//! The grammar is compiled again with a probe on each part. Probes tell apart paths that are
//! otherwise one, which can raise a count, so counts never come from that grammar.

use std::fmt;

use ambigram_compiler::{Probe, Probed};
use ambigram_engine::Parser;
use rustc_hash::FxHashSet;

use crate::arguments::Run;
use crate::failure::Failure;
use crate::format::record::counted;
use crate::load::{self, Loaded};
use crate::parsed;

const KINDS: [(Probed, &str, &str); 3] =
    [(Probed::Rule, "rule", "rules"), (Probed::Disjunct, "disjunct", "disjuncts"), (Probed::Entry, "entry", "entries")];

/// The grammar of a run, with probes.
pub struct Instrumented {
    pub loaded: Loaded,
    probes: Vec<Probe>,
}

impl Instrumented {
    pub fn new(run: &Run, plain: &Loaded) -> Result<Instrumented, Failure> {
        let compiled = load::compiler(&run.reading).with_probes().compile(&run.grammar)?;
        Ok(Instrumented { loaded: plain.with_grammar(compiled.grammar()), probes: compiled.probes().to_vec() })
    }

    /// The marks on any analysis of an item, or none if parsing it fails.
    pub fn marks(&self, parser: &mut Parser<'_>, item: &str) -> Option<Vec<String>> {
        parsed::begin(&self.loaded, parser, item).ok().map(|(parse, _)| parse.marks())
    }
}

pub struct Coverage<'a> {
    probes: &'a [Probe],
    marks: FxHashSet<String>,
    /// The sentences whose marks could not be found.
    missing: usize,
}

impl Coverage<'_> {
    pub fn new(instrumented: &Instrumented) -> Coverage<'_> {
        Coverage { probes: &instrumented.probes, marks: FxHashSet::default(), missing: 0 }
    }

    pub fn add(&mut self, marks: Option<Vec<String>>) {
        self.missing += usize::from(marks.is_none());
        self.marks.extend(marks.into_iter().flatten());
    }
}

/// A line for each unused part that is not inside another, and then the totals.
impl fmt::Display for Coverage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_used = |probe: &&Probe| self.marks.contains(&probe.mark);
        let mut listed: Option<&Probe> = None;
        for probe in self.probes.iter().filter(|probe| !is_used(probe)) {
            if probe.kind != Probed::Disjunct || !listed.is_some_and(|outer| outer.encloses(probe)) {
                let kind = KINDS.iter().find(|(kind, ..)| *kind == probe.kind).map_or("part", |(_, name, _)| name);
                writeln!(f, "{}:{}: unused {kind}: {}", probe.file, probe.line, probe.name)?;
                listed = Some(probe);
            }
        }
        let totals = KINDS.map(|(kind, _, plural)| {
            let all = || self.probes.iter().filter(|probe| probe.kind == kind);
            format!("{} of {} {plural}", all().filter(is_used).count(), all().count())
        });
        write!(f, "coverage: {}", totals.join(", "))?;
        match self.missing {
            0 => Ok(()),
            count => write!(f, "; this leaves out {} that hit an error or a limit", counted(count, "sentence")),
        }
    }
}
