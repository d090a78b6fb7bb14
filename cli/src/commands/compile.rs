//! `compile` and `check`.

use std::io::Write;

use ambigram_compiler::KimmoFiles;

use crate::arguments::{Check, Compile, DescriptionFiles};
use crate::destination::is_among;
use crate::failure::{Failure, Outcome, tell};
use crate::format::record::counted;
use crate::load;

/// The files of a PC-KIMMO description, if the options name them or the sources are such files.
fn kimmo_files(Compile { sources, description, .. }: &Compile) -> Option<KimmoFiles> {
    let source = |ending: &str| {
        sources.iter().find(|path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))).cloned()
    };
    let DescriptionFiles { rules, lexicon, synthesis_lexicon, grammar } = description;
    let mut files = KimmoFiles::new(rules.clone().or(source("rul"))?);
    (files.lexicon, files.grammar) = (lexicon.clone().or(source("lex")), grammar.clone().or(source("grm")));
    files.synthesis_lexicon.clone_from(synthesis_lexicon);
    (sources.len() <= 1 + files.lexicon.iter().chain(&files.grammar).count()).then_some(files)
}

pub fn compile(arguments: &Compile) -> Outcome {
    let compiled = match (kimmo_files(arguments), arguments.sources.as_slice()) {
        (Some(files), _) => load::with_warnings_told(load::compiler(&arguments.reading).compile_kimmo(&files)?),
        (None, sources) => load::with_warnings_told(load::compiler(&arguments.reading).compile_all(sources)?),
    };
    let output = &arguments.output;
    if is_among(output, compiled.sources()) {
        return Err(Failure::Message(format!(
            "{} is one of the grammar's own files, and was not overwritten",
            output.display()
        )));
    }
    compiled.write(output).map_err(|error| Failure::cannot("write", output, error))?;
    Ok(true)
}

pub fn check(arguments: &Check) -> Outcome {
    let compiled = load::compiler(&arguments.reading).with_checks().compile(&arguments.grammar)?;
    let (mut output, warnings) = (std::io::stdout().lock(), compiled.warnings());
    warnings.iter().try_for_each(|warning| writeln!(output, "{warning}\n"))?;
    tell(format_args!("{}: no errors, {}", arguments.grammar.display(), counted(warnings.len(), "warning")));
    Ok(warnings.is_empty() || !arguments.strict)
}
