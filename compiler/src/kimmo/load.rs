//! Loads a whole description, and adds it to a morphology.

use ambigram_engine::image::morphology::{Line, Part};
use ambigram_engine::image::two_level::Description;

use super::files::{Files, Named};
use super::take::Plan;
use super::{grammar, lexicon, pairs, rules};
use crate::diagnostic::{Report, Severity};
use crate::emit;
use crate::model::two_level::MorphLexicon;
use crate::source::{Sources, Span};
use crate::transducer::glosses;
use crate::transducer::morphology::Morphology;

struct Loaded {
    description: Description,
    image: Vec<u8>,
    lexicons: Vec<MorphLexicon>,
}

/// The morphology of a description that is a grammar by itself. With `checks`, no warning is turned off.
pub fn alone(sources: &mut Sources, root: &str, checks: bool, report: &mut Report) -> Option<Morphology> {
    let Loaded { description, image, .. } = load(sources, root, None, checks, report)?;
    let mut morphology = Morphology::default();
    let part = morphology.embed(Description { stands_alone: true, ..description }, &image);
    Some(morphology.analysing_by(part))
}

/// Adds the description that a MORPHOLOGY section names at `span`. The result is what stands for
/// it in a line for parsing and in one for generation, both from the surface up.
pub fn analyser(
    sources: &mut Sources,
    (name, span): (&str, Span),
    encoding: Option<&str>,
    morphology: &mut Morphology,
    report: &mut Report,
) -> Option<[Line; 2]> {
    let named = Named { folder: String::new(), name: name.into(), extension: "tak", span };
    let name = Files::new(sources, report, None).locate(&named)?;
    let Loaded { description, image, lexicons } = load(sources, &name, encoding, false, report)?;
    let Some(lexicon) = lexicons.first() else {
        report.error(
            span,
            "this description has no lexicon, so it cannot be an analyser; name a take file that loads one",
        );
        return None;
    };
    let part = morphology.embed(description, &image);
    morphology.transducers.push(glosses::of_lexicon(lexicon));
    Some([vec![part], vec![part, Part::Transducer(morphology.transducers.len() as u32 - 1)]])
}

fn load(
    sources: &mut Sources,
    root: &str,
    encoding: Option<&str>,
    checks: bool,
    report: &mut Report,
) -> Option<Loaded> {
    let mut own = Report::default();
    let mut files = Files::new(sources, &mut own, encoding);
    let plan = Plan::of(&files.text(root), &mut files);
    let loaded = follow(&plan, &mut files).filter(|_| !own.has_errors());
    let is_wanted = |severity| severity == Severity::Error || checks || !plan.is_quiet;
    own.findings.into_iter().filter(|finding| is_wanted(finding.severity)).for_each(|finding| report.add(finding));
    loaded
}

fn follow(plan: &Plan, files: &mut Files<'_>) -> Option<Loaded> {
    let [rules, recognition, synthesis, word_grammar] = &plan.files;
    let name = files.locate(rules.as_ref()?)?;
    files.adopt_encoding(&name, rules.as_ref()?.span);
    let (text, errors) = (files.text(&name), files.report.errors_met);
    let file = rules::read(&text, files.report);
    let is_whole = files.report.errors_met == errors;
    let (rules, comment, count) =
        (pairs::resolve(&file, |rule| plan.is_on(rule), files.report)?, file.comment, file.tables.len());
    for (number, span) in
        plan.numbers.iter().filter(|(number, _)| is_whole && !(1..=count).contains(&(*number as usize)))
    {
        files.report.error(*span, format!("there is no rule {number}: the rules are numbered from 1 to {count}"));
    }

    let mut names: Vec<String> =
        [recognition, synthesis].into_iter().flatten().filter_map(|named| files.locate(named)).collect();
    names.dedup();
    let read = |name: &String| lexicon::read(&files.text(name), &rules.alphabet, comment, files);
    let mut lexicons: Vec<lexicon::Lexicon> = names.iter().filter_map(read).collect();
    let text = word_grammar.as_ref().filter(|_| !plan.ignores_grammar).and_then(|named| files.read(named));
    let lowered =
        text.and_then(|text| grammar::load(&text, comment, &mut lexicons, !plan.ignores_constraints, files.report));
    if files.report.has_errors() {
        return None;
    }
    let (grammar, word_grammar) = lowered.unzip();
    let lexicons: Vec<MorphLexicon> = lexicons.into_iter().map(|lexicon| lexicon.model).collect();
    let mut description =
        Description { rules, word_grammar, comment, encoding: files.encoding.clone(), ..Description::default() };
    let image = emit::two_level::write(&mut description, &lexicons, &grammar.unwrap_or_default(), files.report);
    Some(Loaded { description, image, lexicons })
}
