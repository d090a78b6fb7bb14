//! The MORPHOLOGY section: which transducers there are, and how they are put together.

use ambigram_engine::image::morphology::{DOWN, Line, MorphologyConfig, Multiwords, Part, Pipeline, Stock, UP};
use encoding_rs::Encoding;
use rustc_hash::{FxHashMap, FxHashSet};

use super::config::Config;
use super::read::subsections::{FROM_LEXICON, FROM_MORPHOLOGY, Subsections, Words, subsections};
use crate::diagnostic::Report;
use crate::kimmo;
use crate::source::{Sources, Span, within};
use crate::transducer::cycle;
use crate::transducer::file::{self, Unreadable};
use crate::transducer::morphology::Morphology;
use crate::transducer::network::Transducer;

/// The tokenizers that come with XLE, for which there are stand-ins.
const STOCK: [(&str, Stock); 3] = [
    ("basic-parse-tok.fst", Stock::Capitals),
    ("default-parse-tokenizer.fsmfile", Stock::Plain),
    ("default-gen-tokenizer.fst", Stock::Capitals),
];

/// What a command of the performance variables file does to the section.
pub enum Change {
    /// Puts a file first in a subsection.
    Prepend(&'static str, String),
    PopTokenizer,
}

impl Change {
    pub fn of_command(words: &[&str]) -> Option<Change> {
        let (subsection, file) = match *words {
            ["pop-tokenizer"] => return Some(Change::PopTokenizer),
            ["prepend-tokenizer", file] => ("TOKENIZE", file),
            ["prepend-priority-analyzer", file] => ("ANALYZE USEFIRST", file),
            ["prepend-analyzer", file] => ("ANALYZE USEALL", file),
            _ => return None,
        };
        Some(Change::Prepend(subsection, file.to_owned()))
    }
}

struct Loader<'a> {
    sources: &'a mut Sources,
    report: &'a mut Report,
    encoding: Option<&'static Encoding>,
    /// Where files are looked for, in order.
    folders: Vec<String>,
    /// What stands for each file in a line for parsing and in one for generation.
    parts: FxHashMap<String, Option<[Line; 2]>>,
    /// The transducers and directions that have been searched for epsilon cycles.
    checked: FxHashSet<(u32, usize)>,
    morphology: Morphology,
}

impl Loader<'_> {
    /// The first of the folders that has the file, or else the first of all.
    fn locate(&mut self, name: &str) -> String {
        let candidates: Vec<String> = self.folders.iter().map(|folder| within(folder, name)).collect();
        candidates.iter().find(|candidate| self.sources.bytes(candidate).is_ok()).unwrap_or(&candidates[0]).clone()
    }

    fn part(&mut self, name: &str, span: Span, subsection: &str) -> Option<[Line; 2]> {
        let special = [
            ("*BLOCK*", "ANALYZE", Part::Block),
            (FROM_LEXICON, "MULTIWORD", Part::MultiwordsFromLexicon),
            (FROM_MORPHOLOGY, "MULTIWORD", Part::MultiwordsFromMorphology),
        ];
        if let Some((_, home, part)) = special.into_iter().find(|special| special.0 == name) {
            if !subsection.starts_with(home) {
                self.report.error(span, format!("{name} can stand only under {home}"));
            }
            return Some([vec![part], vec![part]]);
        }
        let path = self.locate(name);
        let is_description = kimmo::take::is_description(self.sources, &path);
        if is_description && !subsection.starts_with("ANALYZE") {
            self.report.error(span, "a PC-KIMMO description can stand only under ANALYZE");
            return None;
        } else if !self.parts.contains_key(&path) {
            let encoding = self.encoding.map(Encoding::name);
            let parts = match is_description {
                true => kimmo::load::analyser(self.sources, (&path, span), encoding, &mut self.morphology, self.report),
                false => self.load(&path, span, subsection == "TOKENIZE").map(|part| [vec![part], vec![part]]),
            };
            self.parts.insert(path.clone(), parts);
        }
        self.parts[&path].clone()
    }

    fn load(&mut self, path: &str, span: Span, is_tokenizer: bool) -> Option<Part> {
        let base = path.rsplit(['/', '\\']).next().unwrap_or(path);
        let is_library = [".so", ".dylib", ".dll"].iter().any(|ending| base.ends_with(ending));
        let read = if is_library {
            Err(Unreadable::Missing)
        } else {
            file::read(self.sources, path, span, self.encoding, self.report)
        };
        let (shown, stock) =
            (self.sources.shown_path(path), STOCK.into_iter().find(|(name, _)| *name == base && is_tokenizer));
        match (read, stock) {
            (Ok(transducer), _) => {
                self.morphology.transducers.push(transducer);
                return Some(Part::Transducer(self.morphology.transducers.len() as u32 - 1));
            }
            (Err(absent @ (Unreadable::Missing | Unreadable::Concealed)), Some((_, stock))) => {
                let reason = absent.reason();
                self.report.warn(span, format!("{shown} {reason}, so a built-in tokenizer stands in for it"));
                return Some(Part::Tokenizer(stock));
            }
            (Err(Unreadable::Missing), None) if is_library || base.starts_with("lib") && !base.contains('.') => {
                let advice = "use a transducer, or supply a Tokenizer or an Analyzer through the Rust library";
                self.report.error(span, format!("{base} is a C grammar library, and those cannot be loaded; {advice}"));
            }
            (Err(unreadable), _) => self.report.add(unreadable.finding(&shown, span)),
        }
        None
    }

    fn check_cycles(&mut self, part: Part, direction: usize, name: &str, span: Span) {
        if let Part::Transducer(number) = part
            && self.checked.insert((number, direction))
            && let Some(warning) = cycle::warning(&self.morphology.transducers[number as usize], direction)
        {
            self.report.warn(span, format!("{name} {warning}"));
        }
    }

    /// Warns of a line, given in the order of parsing, that cannot do what its subsection is for.
    fn check_fitness(&mut self, line: &[Part], subsection: &str, span: Span) {
        let transducer = |part: &Part| match *part {
            Part::Transducer(number) => Some(&self.morphology.transducers[number as usize]),
            _ => None,
        };
        let lacks = |wanted: &[&str]| {
            let lacks = |net: &Transducer| !net.symbols.iter().any(|symbol| wanted.contains(&symbol.as_str()));
            !line.is_empty() && line.iter().all(|part| transducer(part).is_some_and(lacks))
        };
        let message = match subsection {
            "TOKENIZE" if lacks(&["TB", "@"]) => "this line has neither TB nor @, so it marks no token boundary",
            "BREAKTEXT" if lacks(&["TEXTBREAK"]) => "this line has no symbol TEXTBREAK, so it breaks no text",
            "ANALYZE USEFIRST" | "ANALYZE USEALL"
                if line.last().and_then(transducer).is_some_and(Transducer::seems_inverted) =>
            {
                "this analyser has its tags on the surface side, so it may need to be inverted"
            }
            _ => return,
        };
        self.report.warn(span, message);
    }

    /// The lines of a subsection for parsing and for generation. Unless each `is_whole`, it is to be
    /// joined to others.
    fn lines(&mut self, written: &[Words<'_>], subsection: &str, is_whole: bool) -> [Vec<Line>; 2] {
        let mut lines = [Vec::new(), Vec::new()];
        for words in written {
            let (mut line, errors) = ([Line::new(), Line::new()], self.report.errors_met);
            for &(word, span) in words {
                let only = [(UP, "P!"), (DOWN, "G!")].into_iter().find(|(_, prefix)| word.starts_with(prefix));
                let name = &word[only.map_or(0, |(_, prefix)| prefix.len())..];
                if name.is_empty() {
                    self.report.warn(span, format!("{word} has no file after it, and is passed over"));
                    continue;
                }
                // The word after a library is its initialisation file, so the line ends at a fault.
                let Some(parts) = self.part(name, span, subsection) else { break };
                for direction in
                    [UP, DOWN].into_iter().filter(|&direction| only.is_none_or(|(only, _)| only == direction))
                {
                    line[direction].extend(&parts[direction]);
                    if direction == UP || subsection != "BREAKTEXT" {
                        self.check_cycles(parts[direction][0], direction, name, span);
                    }
                }
            }
            // A part that failed to load may be the one that was wanted.
            if self.report.errors_met == errors && is_whole {
                self.check_fitness(&line[UP], subsection, words[words.len() - 1].1);
                if subsection.starts_with("ANALYZE") {
                    self.check_fitness(&line[DOWN], subsection, words[words.len() - 1].1);
                }
            }
            line[DOWN].reverse();
            // These have no meaning in generation, and a line that ends in a block generates nothing.
            line[DOWN].retain(|part| !matches!(part, Part::MultiwordsFromLexicon | Part::MultiwordsFromMorphology));
            if line[DOWN].contains(&Part::Block) {
                line[DOWN].clear();
            }
            for (lines, line) in lines.iter_mut().zip(line).filter(|(_, line)| !line.is_empty()) {
                lines.extend(Some(line).filter(|line| !lines.contains(line)));
            }
        }
        lines
    }

    fn access(&mut self, lines: &[Words<'_>], overridden: Option<String>) {
        let mut refs = overridden;
        for words in lines {
            match words[..] {
                [("REFS", _), (folder, _)] => refs = refs.or(Some(folder.to_owned())),
                [("BUILD", span), ..] => self
                    .report
                    .warn(span, "BUILD commands are not run; name a lexc file or a script to have a transducer built"),
                _ => self.report.error(words[0].1, "ACCESS takes `REFS folder` and `BUILD command`"),
            }
        }
        if let Some(refs) = refs {
            let refs = refs.trim_start_matches("REFS ").replace("GRAMMAR_DIRECTORY", ".") + "/";
            let refs = refs.trim_start_matches("./").trim_end_matches('/');
            self.folders = self.folders.iter().map(|folder| within(folder, refs)).collect();
        }
    }

    fn versions(&mut self, lines: &[Words<'_>]) {
        for &(name, span) in lines.iter().flatten() {
            let path = self.locate(name);
            match self.sources.read(&path, self.encoding) {
                Ok(file) => {
                    let version = self.sources.file(file).text.lines().next().unwrap_or("").trim().to_owned();
                    self.morphology.config.versions.push((name.rsplit('/').next().unwrap_or(name).to_owned(), version));
                }
                Err(error) => {
                    self.report.error(span, format!("cannot read {}: {error}", self.sources.shown_path(&path)))
                }
            }
        }
    }

    fn multiwords(&mut self, lines: Option<&Vec<Words<'_>>>) -> Multiwords {
        let mut settings = Multiwords { tag: None, boundary: " ".into() };
        for words in lines.into_iter().flatten() {
            let line: String = words.iter().map(|(word, _)| *word).collect();
            match line.split_once('=') {
                Some(("Tag", tag)) if !tag.is_empty() => settings.tag = Some(tag.to_owned()),
                Some(("TokenBoundary", boundary)) => settings.boundary = boundary.to_owned(),
                _ => self.report.error(words[0].1, "this subsection takes `Tag = +Name` and `TokenBoundary = _`"),
            }
        }
        settings
    }

    fn change(&mut self, change: &Change, span: Span, pipelines: &mut [Pipeline; 2]) {
        let Change::Prepend(subsection, file) = change else {
            let [parsing, generating] = pipelines;
            let popped: Vec<Part> = parsing.tokenize.iter_mut().map(|line| line.remove(0)).collect();
            generating.tokenize.iter_mut().for_each(|line| _ = line.pop_if(|last| popped.contains(last)));
            return pipelines.iter_mut().for_each(|pipeline| pipeline.tokenize.retain(|line| !line.is_empty()));
        };
        let added = self.lines(&[vec![(file.as_str(), span)]], subsection, *subsection != "TOKENIZE");
        for (direction, added) in added.into_iter().enumerate().filter(|(_, added)| !added.is_empty()) {
            let lines = lines_of(&mut pipelines[direction], subsection);
            if *subsection != "TOKENIZE" {
                lines.splice(..0, added);
                continue;
            }
            lines.extend(lines.is_empty().then(|| vec![Part::Tokenizer(Stock::Plain)]));
            lines.iter_mut().for_each(|line| line.insert(if direction == UP { 0 } else { line.len() }, added[0][0]));
        }
    }
}

/// The subsections that serve both directions.
const TWO_WAY: [&str; 5] = ["TOKENIZE", "ANALYZE USEFIRST", "ANALYZE USEALL", "NORMALIZE TOKENS", "MULTIWORD"];

fn lines_of<'p>(pipeline: &'p mut Pipeline, subsection: &str) -> &'p mut Vec<Line> {
    match subsection {
        "TOKENIZE" => &mut pipeline.tokenize,
        "ANALYZE USEFIRST" => &mut pipeline.use_first,
        "ANALYZE USEALL" => &mut pipeline.use_all,
        "NORMALIZE TOKENS" => &mut pipeline.normalize,
        _ => &mut pipeline.multiword,
    }
}

/// Of the sections that the configuration names, the last is used.
pub fn load(config: &Config, changes: &[(Change, Span)], sources: &mut Sources, report: &mut Report) -> Morphology {
    let section = config.sections("MORPHOLOGY", "MORPHOLOGY", report).pop();
    let folders = vec![String::new(), section.as_ref().map_or(String::new(), |(_, folder)| folder.to_string())];
    let body = section.map(|(section, _)| (sources.file(section.body.file).text.clone(), section.body));
    let subsections = body.as_ref().map_or_else(Subsections::default, |(text, body)| subsections(text, *body, report));
    let encoding = config.encoding(report);
    let mut loader = Loader {
        sources,
        report,
        encoding,
        folders,
        parts: FxHashMap::default(),
        checked: FxHashSet::default(),
        morphology: Morphology::default(),
    };
    let raw = |subsection: &str| subsections.get(subsection).map_or(&[][..], Vec::as_slice);
    loader.access(raw("ACCESS"), config.values("MORPHACCESSPATH").last().map(|value| value.plain()));
    loader.versions(raw("VERSIONFILES"));

    let mut pipelines = [Pipeline::default(), Pipeline::default()];
    for subsection in TWO_WAY {
        for (pipeline, lines) in pipelines.iter_mut().zip(loader.lines(raw(subsection), subsection, true)) {
            *lines_of(pipeline, subsection) = lines;
        }
    }
    changes.iter().for_each(|(change, span)| loader.change(change, *span, &mut pipelines));
    // The implicit builders come first on each line, that of the lexicon before the other.
    let multiword = &mut pipelines[UP].multiword;
    for (subsection, part) in
        [(FROM_MORPHOLOGY, Part::MultiwordsFromMorphology), (FROM_LEXICON, Part::MultiwordsFromLexicon)]
    {
        if subsections.contains_key(subsection) {
            multiword.extend(multiword.is_empty().then(Line::new));
            multiword.iter_mut().filter(|line| !line.contains(&part)).for_each(|line| line.insert(0, part));
        }
    }
    let [break_text, _] = loader.lines(raw("BREAKTEXT"), "BREAKTEXT", true);
    if let [_, second, ..] = raw("BREAKTEXT") {
        loader.report.warn(second[0].1, "BREAKTEXT takes one line, and only the first is used");
    }
    let (from_lexicon, from_morphology) =
        (loader.multiwords(subsections.get(FROM_LEXICON)), loader.multiwords(subsections.get(FROM_MORPHOLOGY)));
    let config = MorphologyConfig { pipelines, break_text, from_lexicon, from_morphology, ..loader.morphology.config };
    Morphology { config, ..loader.morphology }
}
