//! Opens the grammar of a run, and sets up parsers and generators as the options say.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use ambigram_compiler::{Compiled, Compiler};
use ambigram_engine::image::container;
use ambigram_engine::{Generator, Grammar, Morphology, OpenError, OptimalityOrder, Parser, Skimming, TwoLevel};

use crate::arguments::{Reading, Run};
use crate::damage;
use crate::decoding::Decoding;
use crate::failure::{Failure, tell};

/// More than this many warnings would bury the results.
const WARNINGS_SHOWN: usize = 10;

pub fn compiler(reading: &Reading) -> Compiler {
    reading.encoding.as_deref().map_or_else(Compiler::new, |name| Compiler::new().encoding(name))
}

pub fn with_warnings_told(compiled: Compiled) -> Compiled {
    compiled.warnings().iter().take(WARNINGS_SHOWN).for_each(|warning| tell(format_args!("{warning}\n")));
    if let Some(more) = compiled.warnings().len().checked_sub(WARNINGS_SHOWN).filter(|&more| more > 0) {
        tell(format_args!("warning: and {more} more; `ambigram check` lists them all\n"));
    }
    compiled
}

/// How an image is opened.
#[derive(Clone, Copy)]
pub enum Opening {
    /// It is mapped, and its largest sections are checked beside the run.
    Quick,
    /// It is read and checked first. Nothing that happens to the file afterwards can disturb the run.
    Whole,
}

/// Whether the grammar at `path` is an image that can be mapped. A pipe is not looked at, since what is read from it is gone.
pub fn is_image(path: &Path) -> Result<bool, Failure> {
    let (unreadable, mut start) = (|error| Failure::cannot("read", path, error), Vec::new());
    let kind = path.metadata().map_err(unreadable)?.file_type();
    if !kind.is_file() && !kind.is_dir() {
        return Ok(false);
    }
    if std::fs::File::open(path).and_then(|file| file.take(8).read_to_end(&mut start)).map_err(unreadable)? == 0 {
        let name = path.display();
        return Err(Failure::Message(format!("{name} is empty, so it is neither a grammar nor a whole image")));
    }
    Ok(container::is_image(&start))
}

/// The grammar, and the files that were read for it.
fn open(path: &Path, reading: &Reading, opening: Opening) -> Result<(Grammar, Vec<PathBuf>), Failure> {
    if is_image(path)? {
        let opened = match opening {
            Opening::Quick => Grammar::open(path).inspect(|grammar| damage::watch(grammar, path)),
            Opening::Whole => {
                let image = std::fs::read(path).map_err(|error| Failure::cannot("read", path, error))?;
                Grammar::from_bytes(&image).and_then(|grammar| grammar.verify().map(|()| grammar))
            }
        };
        match opened {
            Ok(grammar) => return Ok((grammar, vec![path.into()])),
            Err(OpenError::Version { found, expected, .. }) if found < expected => {
                tell(format_args!(
                    "note: {0} is from an earlier release; `ambigram compile {0} -o {0}` will make it open at once",
                    path.display()
                ));
            }
            Err(error) => return Err(damage::refusal(path, &error)),
        }
    }
    let compiled = with_warnings_told(compiler(reading).compile(path)?);
    Ok((compiled.grammar(), compiled.sources().chain([path]).map(Path::to_owned).collect()))
}

/// A grammar with the options of one run.
pub struct Loaded {
    pub grammar: Grammar,
    /// The files that it was read from.
    pub files: Vec<PathBuf>,
    pub timeout: Option<Duration>,
    pub memory_limit: Option<usize>,
    pub skimming: Option<Skimming>,
    /// For parsing, and for generation.
    pub orders: [OptimalityOrder; 2],
    /// What stops its parsers and generators once it is set.
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Loaded {
    /// With the grammar's own settings.
    pub fn open(path: &Path, reading: &Reading, opening: Opening) -> Result<Loaded, Failure> {
        let (grammar, files) = open(path, reading, opening)?;
        let orders = [grammar.parse_order(), grammar.generation_order()];
        let (timeout, memory_limit, skimming) = (grammar.timeout(), grammar.memory_limit(), grammar.skimming());
        Ok(Loaded { grammar, files, timeout, memory_limit, skimming, orders, interrupt: None })
    }

    /// For a command whose first result must not wait.
    pub fn new(run: &Run<impl clap::ValueEnum + Send + Sync>) -> Result<Loaded, Failure> {
        Loaded::of_run(run, Opening::Quick)
    }

    /// For a command that gives a verdict, or that runs for long.
    pub fn checked(run: &Run) -> Result<Loaded, Failure> {
        Loaded::of_run(run, Opening::Whole)
    }

    fn of_run(run: &Run<impl clap::ValueEnum + Send + Sync>, opening: Opening) -> Result<Loaded, Failure> {
        let Loaded { grammar, files, timeout, memory_limit, skimming, orders: [parsing, generating], interrupt } =
            Loaded::open(&run.grammar, &run.reading, opening)?;
        let refuse = |error: ambigram_engine::Error| Failure::Message(error.to_string());
        let given = |text: &Option<String>, own| text.as_deref().map_or(Ok(own), str::parse).map_err(refuse);
        let mut orders = [given(&run.optimality_order, parsing)?, given(&run.gen_optimality_order, generating)?];
        for (mark, like) in &run.rank {
            // The other mark may be ranked for one direction only.
            let [first, second] = orders.each_mut().map(|order| order.set_rank(mark, like));
            first.or(second).map_err(refuse)?;
        }
        let named =
            run.optimality_order.iter().chain(&run.gen_optimality_order).chain(run.rank.iter().map(|(mark, _)| mark));
        for order in named.filter_map(|text| text.parse::<OptimalityOrder>().ok()) {
            order
                .marks()
                .filter(|mark| !grammar.has_symbol(mark))
                .for_each(|mark| tell(format_args!("warning: the grammar never uses the mark {mark}")));
        }
        let (timeout, memory_limit) = (run.timeout.or(timeout), run.limits.max_memory.or(memory_limit));
        Ok(Loaded { grammar, files, timeout, memory_limit, skimming: run.limits.skimming(skimming), orders, interrupt })
    }

    /// Another build of the same grammar, with the same options.
    pub fn with_grammar(&self, grammar: Grammar) -> Loaded {
        let (files, orders, interrupt) = (self.files.clone(), self.orders.clone(), self.interrupt.clone());
        Loaded { grammar, files, orders, interrupt, ..*self }
    }

    /// Input that is not Unicode is in the grammar's own encoding, unless the user has `given` another.
    pub fn decoding(&self, given: &Reading) -> Decoding {
        Decoding::new(given, self.grammar.encoding())
    }

    /// Checks now what a quick opening left for later.
    pub fn verify(&self) -> Result<(), Failure> {
        match self.files.as_slice() {
            [image] if !self.grammar.is_verified() => {
                self.grammar.verify().map_err(|error| damage::refusal(image, &error))
            }
            _ => Ok(()),
        }
    }

    pub fn parser(&self) -> Parser<'_> {
        let mut parser = Parser::new(&self.grammar);
        parser.set_timeout(self.timeout);
        parser.set_memory_limit(self.memory_limit);
        parser.set_skimming(self.skimming);
        parser.set_interrupt(self.interrupt.clone());
        parser.set_order(&self.orders[0]);
        parser
    }

    pub fn generator(&self) -> Generator<'_> {
        let mut generator = Generator::new(&self.grammar);
        generator.set_timeout(self.timeout);
        generator.set_memory_limit(self.memory_limit);
        generator.set_interrupt(self.interrupt.clone());
        generator.set_order(&self.orders[1]);
        generator
    }

    pub fn morphology(&self) -> Morphology<'_> {
        let mut morphology = Morphology::new(&self.grammar);
        morphology.set_timeout(self.timeout);
        morphology
    }

    /// The two-level description that the grammar is, or that its morphology names.
    pub fn two_level(&self, uses_word_grammar: bool) -> Option<TwoLevel<'_>> {
        let mut description = TwoLevel::new(&self.grammar)?;
        description.set_timeout(self.timeout);
        description.set_word_grammar(uses_word_grammar);
        Some(description)
    }

    /// The category and the phrase of an item such as `NP: the owl`.
    pub fn split_category<'t>(&self, item: &'t str) -> (Option<&'t str>, &'t str) {
        match item.trim_start().split_once(':') {
            Some((category, phrase)) if self.grammar.has_category(category) => (Some(category), phrase.trim_start()),
            _ => (None, item),
        }
    }
}
