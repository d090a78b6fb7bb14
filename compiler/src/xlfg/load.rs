//! Loads a whole project from its files.

use ambigram_engine::OptimalityOrder;
use rustc_hash::FxHashSet;

use super::lower::description::Lowerer;
use super::lower::inventory::Inventory;
use super::lower::predicate::affix_categories;
use super::read::scanner::Scanner;
use super::syntax::{CUT, Entry, Headword, Project};
use crate::diagnostic::{Finding, Report, suggestion};
use crate::model::Name;
use crate::model::grammar::{Grammar, Settings};
use crate::model::pattern::Patterns;
use crate::origin::Tracer;
use crate::probe::Probes;
use crate::source::{Sources, Span, folder_of, within};
use crate::transducer::morphology::Morphology;
use crate::usage::Usage;

fn has_extension(name: &str, wanted: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| extension.eq_ignore_ascii_case(wanted))
}

pub fn is_project_file(name: &str) -> bool {
    has_extension(name, "xlfg")
}

/// Reads on past errors, so that one run reports them all. `usage`, `probes` and `tracer` are filled in if given.
pub fn load(
    sources: &mut Sources,
    report: &mut Report,
    mut usage: Option<&mut Usage>,
    mut probes: Option<&mut Probes>,
    tracer: Option<&mut Tracer>,
) -> Option<(Grammar, Morphology)> {
    let project = read(sources, report, usage.as_deref_mut());
    let is_whole = !report.has_errors();
    let inventory = Inventory::of(&project, report);
    let mut lowerer = Lowerer::new(&project, &inventory, report);
    lowerer.tracer = tracer;
    let rules = lowerer.rules(probes.as_deref_mut());
    let (mut lexicon, morphology) = lowerer.lexicon();
    // A fault in a `#` entry is reported even if no two words make its lexeme.
    project.compounds.iter().for_each(|compound| drop(lowerer.item(true, |this| this.triplet(compound))));
    let used_macros = lowerer.used_macros;
    if !is_whole {
        return None;
    }
    probes.into_iter().for_each(|probes| probes.mark_entries(&mut lexicon, std::iter::empty()));

    let Some(start) = project.start.as_ref().or(project.rules.first().map(|rule| &rule.mother)) else {
        report.add(Finding::unplaced(format!("{} has no rule and no start symbol", sources.file(0).path)));
        return None;
    };
    if !rules.iter().any(|rule| rule.mother == start.name) && !lexicon.entries().any(|own| own.category == start.name) {
        let advice = suggestion(&start.name, rules.iter().map(|rule| &*rule.mother));
        report.error(start.span, format!("the start symbol {} has no rule{advice}", start.name));
    }
    let declared = || project.functions.iter().flatten();
    let settings = Settings {
        name: sources.file(0).name.rsplit_once('.').map_or("", |(stem, _)| stem).to_owned(),
        root: start.name.clone(),
        governable: Patterns::literally(declared()),
        distributive: Some(Patterns::literally(declared().chain(&inventory.functions))),
        extended_coherence: true,
        parse_order: order(&project, 0, report),
        generation_order: order(&project, 1, report),
        fusing_categories: affix_categories(&lexicon),
        ..Settings::default()
    };
    if let Some(usage) = usage {
        let idle = project.macros.iter().filter(|(own, _)| !used_macros.contains(&own.name));
        usage.unused.extend(idle.map(|(own, _)| ("macro", own.name.clone(), own.span)));
        for (order, written) in [&settings.parse_order, &settings.generation_order].into_iter().zip(&project.orders) {
            let Some(written) = written else { continue };
            let marks = order.marks().filter(|&mark| mark != CUT);
            marks.for_each(|mark| usage.ranked.note(&mark.into(), written.span, Vec::new));
        }
    }
    Some((Grammar { settings, rules, lexicon }, morphology))
}

/// The roots and the files that they name, each once.
fn read(sources: &mut Sources, report: &mut Report, mut usage: Option<&mut Usage>) -> Project {
    let (mut project, mut large, mut seen) = (Project::default(), Vec::<Entry>::new(), FxHashSet::default());
    let root = |name: &String| (name.clone(), has_extension(name, "lex"), None);
    let mut files: Vec<(String, bool, Option<Span>)> = sources.archive.roots.iter().rev().map(root).collect();
    while let Some((name, is_large, named_at)) = files.pop() {
        // A file has many names, and a cycle through `..` would keep finding new ones.
        let is_new = sources.bytes(&name).map(|bytes| seen.insert(bytes.to_vec()));
        let file = match is_new.and_then(|is_new| is_new.then(|| sources.read(&name, None)).transpose()) {
            Ok(Some(file)) => file,
            Ok(None) => continue,
            Err(error) => {
                let unplaced = Finding::unplaced(format!("cannot read {}: {error}", sources.shown_path(&name)));
                report.add(Finding { span: named_at, ..unplaced });
                continue;
            }
        };
        let first = project.entries.len();
        Scanner::new(&sources.file(file).text, file, &mut project, report, usage.as_deref_mut()).items(is_large);
        large.extend(project.entries.extract_if(first.., |_| is_large));
        let named = project.files.drain(..).rev();
        files.extend(named.map(|(own, is_large)| (within(folder_of(&name), &own.name), is_large, Some(own.span))));
    }
    let explicit: FxHashSet<Headword> = project.entries.iter().map(|entry| entry.headword.clone()).collect();
    project.entries.extend(large.into_iter().filter(|entry| !explicit.contains(&entry.headword)));
    project
}

/// Order 0 is for parsing, where a cut outranks every other preference.
fn order(project: &Project, direction: usize, report: &mut Report) -> OptimalityOrder {
    let written = project.orders[direction].as_ref();
    let mut words: Vec<&str> = written.map_or(Vec::new(), |order| order.name.split_whitespace().collect());
    let cut: Name = format!("+{CUT}").into();
    if direction == 0 && project.has_cuts && !words.iter().any(|word| word.trim_start_matches(['+', '(']) == CUT) {
        let limits = ["NOGOOD", "CSTRUCTURE", "UNGRAMMATICAL", "STOPPOINT"];
        words.insert(words.iter().rposition(|word| limits.contains(word)).map_or(0, |at| at + 1), &cut);
    }
    words.join(" ").parse().unwrap_or_else(|error: ambigram_engine::Error| {
        report.error(written.map_or(Span::default(), |order| order.span), error.to_string());
        OptimalityOrder::default()
    })
}
