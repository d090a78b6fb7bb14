//! `compile` and `check`.

use std::io::Write;

use crate::arguments::{Check, Compile};
use crate::failure::{Failure, Outcome, tell};
use crate::format::record::counted;
use crate::load;

pub fn compile(arguments: &Compile) -> Outcome {
    let [source] = arguments.sources.as_slice() else {
        return Err(Failure::Message(
            "an XLE grammar has one root file, whose FILES component names the others".into(),
        ));
    };
    let compiled = load::compile(source, &arguments.reading)?;
    let output = &arguments.output;
    let same_as_output = |path: &std::path::Path| {
        path.canonicalize().is_ok_and(|path| output.canonicalize().is_ok_and(|output| output == path))
    };
    if compiled.sources().any(same_as_output) {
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
