//! Loads a whole grammar from its root file.

use std::rc::Rc;

use super::config::{Config, read_named};
use super::expand::expander::Expander;
use super::features::Features;
use super::lexicon::Built;
use super::read::scanner::{Read, Scanner};
use super::syntax::{Kind, LexicalEntry};
use super::{definitions, lexicon, morphology, performance, settings, stray, unused};
use crate::diagnostic::{Report, Severity, suggestion};
use crate::model::Name;
use crate::model::grammar::Grammar;
use crate::origin::Tracer;
use crate::probe::Probes;
use crate::source::{Sources, Span};
use crate::transducer::morphology::Morphology;
use crate::usage::Usage;

/// The items of each section that `component` selects.
pub fn read<T>(
    config: &Config,
    component: &str,
    kind: &str,
    sources: &Sources,
    report: &mut Report,
    item: impl Fn(&mut Scanner<'_>) -> Read<T>,
) -> Vec<Vec<T>> {
    let sections = config.sections(component, kind, report);
    sections
        .iter()
        .map(|(section, _)| Scanner::new(&sources.file(section.body.file).text, section.body, report).items(&item))
        .collect()
}

/// Reads on past errors, so that one run reports them all. `usage`, `probes` and `tracer` are filled in if given.
/// The severity is the one that the PARAMETERS give to every finding, if they do.
pub fn load(
    sources: &mut Sources,
    root: &str,
    report: &mut Report,
    mut usage: Option<&mut Usage>,
    probes: Option<&mut Probes>,
    tracer: Option<&mut Tracer>,
) -> Option<(Grammar, Morphology, Option<Severity>)> {
    let config = Config::read(sources, root, report)?;
    let (mut settings, parameters) = settings::read(&config, report);
    let declared = config.encoding(&mut Report::default()).map(|encoding| encoding.name().to_owned());
    settings.encoding = sources.archive.encoding.clone().or(declared);
    let mut changes = Vec::new();
    for value in config.values("PERFORMANCEVARSFILE") {
        if let Some(file) = read_named(sources, value, None, report) {
            performance::apply(&sources.file(file).text, file, &mut settings, &mut changes, report);
        }
    }
    let morphology = morphology::load(&config, &changes, sources, report);
    let mut features = Features::default();
    for declaration in read(&config, "FEATURES", "FEATURES", sources, report, |scanner| scanner.feature_declaration())
        .into_iter()
        .flatten()
    {
        features.declare(declaration, &settings, report);
    }
    let errors = report.errors_met;
    let rules = read(&config, "RULES", "RULES", sources, report, |scanner| scanner.rule());
    let templates = read(&config, "TEMPLATES", "TEMPLATES", sources, report, |scanner| scanner.template());
    let mut definitions = definitions::collect(rules, templates, report);
    let read_entries = |report: &mut Report| {
        let nothing = Rc::new(Kind::Sequence(Vec::new()));
        let outline = |scanner: &mut Scanner<'_>| Ok(lexicon::outline(scanner.lexical_entry()?, &nothing));
        read(&config, "LEXENTRIES", "LEXICON", sources, report, outline)
    };
    // Whatever there is to say has been said at the first reading.
    let lexicons = config.sections("LEXENTRIES", "LEXICON", &mut Report::default());
    let reread = |section: usize, outline: &LexicalEntry| {
        let rest = Span { start: outline.span.start, ..lexicons[section].0.body };
        let entry = Scanner::new(&sources.file(rest.file).text, rest, &mut Report::default()).lexical_entry();
        entry.unwrap_or_else(|_| unreachable!("an entry with an error is read as a faulty one"))
    };
    stray::pass_over(&mut definitions, &parameters.epsilon, || read_entries(&mut Report::default()), sources, report);
    let (is_whole, lacks_definitions) = (!report.has_errors(), report.errors_met > errors);

    let place_of = |component: &str| config.values(component).first().map_or(config.header, |value| value.span);
    let reparse = settings.reparse.clone().map(|name| (name, place_of("REPARSECAT")));
    let roots: Vec<(Name, Span)> = [(settings.root.clone(), place_of("ROOTCAT"))].into_iter().chain(reparse).collect();
    let mut expander = Expander::new(&definitions, &parameters, &settings, &features, report, usage.as_deref_mut());
    expander.probe_into(probes);
    expander.tracer = tracer;
    let rules = expander.rules(roots.clone());
    let first_lexical = expander.report.findings.len();
    let entries = read_entries(expander.report);
    let Built { mut lexicon, faulty, is_usable, thinned } = lexicon::build(&entries, reread, &mut expander);
    expander.probe_entries(&mut lexicon, &entries);
    let used = expander.used;
    // XLE reads an entry only when its word occurs, so working grammars have faulty ones.
    if is_usable && usage.is_none() {
        for finding in report.findings[first_lexical..].iter_mut().filter(|finding| finding.severity == Severity::Error)
        {
            finding.severity = Severity::Warning;
            finding.message.push_str("; the entry is set aside");
        }
    }
    let describe = |(word, span): (Name, Span)| {
        (word.clone(), format!("the entry for {word} at {} has an error", sources.place(span)))
    };
    lexicon.faulty = faulty.into_iter().map(describe).collect();
    let is_whole = is_whole && lexicon.faulty.is_empty();
    for (name, span) in roots.into_iter().filter(|_| is_whole) {
        if !rules.iter().any(|rule| rule.mother == name) && !lexicon.entries().any(|entry| entry.category == name) {
            let nearest = suggestion(&name, rules.iter().map(|rule| &*rule.mother));
            report.error(span, format!("the root category {name} has no rule{nearest}"));
        }
    }

    if let Some(usage) = usage {
        unused::note(usage, &config, &definitions, &features, &used);
        definitions::warn_of_undefined_calls(&definitions, report);

        (usage.thinned, usage.lacks_definitions) = (thinned, lacks_definitions);
        usage.declares_features = !features.is_empty();
        for (order, component) in
            [(&settings.parse_order, "OPTIMALITYORDER"), (&settings.generation_order, "GENOPTIMALITYORDER")]
        {
            order.marks().for_each(|mark| usage.ranked.note(&mark.into(), place_of(component), Vec::new));
        }
    }
    let severity = [(parameters.ignore_errors, Severity::Warning), (parameters.warnings_are_errors, Severity::Error)];
    let severity = severity.into_iter().find(|(is_set, _)| *is_set).map(|(_, severity)| severity);
    Some((Grammar { settings, rules, lexicon }, morphology, severity))
}
