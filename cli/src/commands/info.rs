//! `info`: what an image holds.

use std::io::Write;
use std::path::Path;

use ambigram_engine::image::container::{Container, FORMAT_VERSION};
use ambigram_engine::{Grammar, OpenError};

use crate::arguments::{Info, Reading};
use crate::damage;
use crate::failure::{Failure, Outcome};
use crate::load::{Loaded, Opening};

pub fn run(Info { image, verify }: &Info) -> Outcome {
    let name = image.display();
    let refuse = |error: OpenError| {
        Failure::Message(match error {
            OpenError::Unreadable { .. } => error.to_string(),
            _ => format!("{name}: {error}; `ambigram compile` makes an image from a grammar's sources"),
        })
    };
    if image.is_dir() {
        return Err(Failure::cannot("read", image, std::io::ErrorKind::IsADirectory.into()));
    }
    let (grammar, version) = match Grammar::open(image) {
        Err(OpenError::Version { found, expected, .. }) if found < expected => (upgraded(image)?, found),
        opened => (opened.map_err(refuse)?, FORMAT_VERSION),
    };
    let size = image.metadata().map_err(|error| Failure::cannot("read", image, error))?.len();
    if *verify {
        grammar.verify().map_err(refuse)?;
    } else {
        damage::watch(&grammar, image);
    }
    let sources = ambigram_compiler::sources_of(&grammar)
        .map_err(|reason| Failure::Message(format!("{name}: the image cannot be used, because {reason}")))?;
    let mut text = String::new();
    for (label, value) in
        facts(&grammar, format!("{size} bytes, format {version}")).into_iter().filter(|(_, value)| !value.is_empty())
    {
        text.push_str(&format!("{label:<20}{value}\n"));
    }
    for (number, (file, bytes)) in sources.iter().enumerate() {
        text.push_str(&format!("{:<20}{file} ({bytes} bytes)\n", if number == 0 { "sources" } else { "" }));
    }
    text.extend(verify.then_some("Every checksum matches.\n"));
    std::io::stdout().write_all(text.as_bytes())?;
    Ok(true)
}

/// The grammar in an image of an earlier release, once all its checksums match.
fn upgraded(path: &Path) -> Result<Grammar, Failure> {
    let image = std::fs::read(path).map_err(|error| Failure::cannot("read", path, error))?;
    Container::read(&image)
        .and_then(|frame| (0..frame.sections.len()).try_for_each(|index| frame.verified(&image, index).map(drop)))
        .map_err(|reason| {
            Failure::Message(format!("{}: the image cannot be used, because {reason}", path.display()))
        })?;
    Ok(Loaded::open(path, &Reading { encoding: None }, Opening::Quick)?.grammar)
}

/// What the grammar does not have is empty.
fn facts(grammar: &Grammar, image: String) -> Vec<(&'static str, String)> {
    let inventory = grammar.inventory();
    let has_rules = inventory.rules + inventory.entries > 0;
    let versions: Vec<String> = grammar.versions().map(|(name, version)| format!("{name} {version}")).collect();
    vec![
        ("grammar", grammar.name().into()),
        ("version", grammar.version().unwrap_or("").into()),
        ("morphology version", versions.join(", ")),
        ("image", image),
        ("root category", if has_rules { grammar.root_category().into() } else { String::new() }),
        ("reparse category", grammar.reparse_category().unwrap_or("").into()),
        ("rules", format!("{} ({} states, {} arcs)", inventory.rules, inventory.states, inventory.arcs)),
        ("headwords", format!("{} ({} entries)", inventory.headwords, inventory.entries)),
        ("transducers", inventory.transducers.to_string()),
        ("parsing order", grammar.parse_order().to_string()),
        ("generation order", grammar.generation_order().to_string()),
        ("timeout", grammar.timeout().map_or(String::new(), |limit| format!("{} s", limit.as_secs_f64()))),
    ]
}
