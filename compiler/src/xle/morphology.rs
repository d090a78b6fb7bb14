//! The MORPHOLOGY section: which transducers there are, and how they are put together.

use ambigram_engine::image::morphology::{DOWN, Line, MorphologyConfig, Multiwords, Part, Pipeline, Stock, UP};
use encoding_rs::Encoding;
use rustc_hash::{FxHashMap, FxHashSet};

use super::config::Config;
use crate::diagnostic::{Report, suggestion};
use crate::source::{Sources, Span, within};
use crate::transducer::cycle;
use crate::transducer::file::{self, Unreadable};
use crate::transducer::morphology::Morphology;

const FROM_LEXICON: &str = "BuildMultiwordsFromLexicon";
const FROM_MORPHOLOGY: &str = "BuildMultiwordsFromMorphology";
const SUBSECTIONS: [&str; 10] = [
    "ACCESS",
    "VERSIONFILES",
    "BREAKTEXT",
    "TOKENIZE",
    "ANALYZE USEFIRST",
    "ANALYZE USEALL",
    "NORMALIZE TOKENS",
    FROM_LEXICON,
    FROM_MORPHOLOGY,
    "MULTIWORD",
];

/// The tokenizers that come with XLE, for which there are stand-ins.
const STOCK: [(&str, Stock); 3] = [
    ("basic-parse-tok.fst", Stock::Capitals),
    ("default-parse-tokenizer.fsmfile", Stock::Plain),
    ("default-gen-tokenizer.fst", Stock::Capitals),
];

type Words<'t> = Vec<(&'t str, Span)>;
type Subsections<'t> = FxHashMap<&'static str, Vec<Words<'t>>>;

/// The words of each line, without comments.
fn lines(text: &str, body: Span) -> Vec<Words<'_>> {
    let (mut lines, mut is_quoted) = (Vec::new(), false);
    for line in text[body.start as usize..body.end as usize].lines().filter(|line| !line.trim_start().starts_with('#'))
    {
        let mut words = Words::new();
        for (piece, at) in line.split('"').zip(0..) {
            is_quoted ^= at > 0;
            let span = |word: &str| (word.as_ptr() as usize - text.as_ptr() as usize) as u32;
            words.extend(
                piece
                    .split_whitespace()
                    .filter(|_| !is_quoted)
                    .map(|word| (word, Span { start: span(word), end: span(word) + word.len() as u32, ..body })),
            );
        }
        lines.extend((!words.is_empty()).then_some(words));
    }
    lines
}

fn subsections<'t>(text: &'t str, body: Span, report: &mut Report) -> Subsections<'t> {
    let (mut subsections, mut current) = (Subsections::default(), None);
    for mut words in lines(text, body) {
        let span = Span { end: words[words.len() - 1].1.end, ..words[0].1 };
        if let Some(last) = words.iter().position(|(word, _)| word.ends_with(':')) {
            let label = words.drain(..=last).map(|(word, _)| word).collect::<Vec<_>>().join(" ");
            let label = match label.trim_end_matches([':', ' ']) {
                "ANALYZE" => "ANALYZE USEFIRST",
                "MULTIWORDS" => "MULTIWORD",
                label => label,
            };
            let known = SUBSECTIONS.into_iter().find(|known| known.eq_ignore_ascii_case(label));
            match known {
                None => report.error(
                    span,
                    format!("a MORPHOLOGY section has no subsection {label}{}", suggestion(label, SUBSECTIONS)),
                ),
                Some(known) if subsections.contains_key(known) => {
                    report.error(span, format!("there can be only one {known} subsection"))
                }
                Some(known) => _ = subsections.insert(known, Vec::new()),
            }
            current = Some(known.unwrap_or(""));
        }
        match current {
            _ if words.is_empty() => {}
            Some(label) => subsections.entry(label).or_default().push(words),
            None => report.error(span, "this line is in no subsection; one begins with a label such as `TOKENIZE:`"),
        }
    }
    subsections
}

struct Loader<'a> {
    sources: &'a mut Sources,
    report: &'a mut Report,
    encoding: Option<&'static Encoding>,
    /// Where files are looked for, in order.
    folders: Vec<String>,
    parts: FxHashMap<String, Option<Part>>,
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

    fn part(&mut self, name: &str, span: Span, subsection: &str) -> Option<Part> {
        let special = [
            ("*BLOCK*", "ANALYZE", Part::Block),
            (FROM_LEXICON, "MULTIWORD", Part::MultiwordsFromLexicon),
            (FROM_MORPHOLOGY, "MULTIWORD", Part::MultiwordsFromMorphology),
        ];
        if let Some((_, home, part)) = special.into_iter().find(|special| special.0 == name) {
            if !subsection.starts_with(home) {
                self.report.error(span, format!("{name} can stand only under {home}"));
            }
            return Some(part);
        }
        let path = self.locate(name);
        if !self.parts.contains_key(&path) {
            let part = self.load(&path, span, subsection == "TOKENIZE");
            self.parts.insert(path.clone(), part);
        }
        self.parts[&path]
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

    /// The lines of a subsection for parsing and for generation.
    fn lines(&mut self, subsections: &Subsections<'_>, subsection: &str) -> [Vec<Line>; 2] {
        let mut lines = [Vec::new(), Vec::new()];
        for words in subsections.get(subsection).into_iter().flatten() {
            let mut line = [Line::new(), Line::new()];
            for &(word, span) in words {
                let only = [(UP, "P!"), (DOWN, "G!")].into_iter().find(|(_, prefix)| word.starts_with(prefix));
                let name = &word[only.map_or(0, |(_, prefix)| prefix.len())..];
                if name.is_empty() {
                    self.report.warn(span, format!("{word} has no file after it, and is passed over"));
                    continue;
                }
                // The word after a library is its initialisation file, so the line ends at a fault.
                let Some(part) = self.part(name, span, subsection) else { break };
                for direction in
                    [UP, DOWN].into_iter().filter(|&direction| only.is_none_or(|(only, _)| only == direction))
                {
                    line[direction].push(part);
                    if direction == UP || subsection != "BREAKTEXT" {
                        self.check_cycles(part, direction, name, span);
                    }
                }
            }
            if let (Some(&Part::Transducer(last)), true) = (line[UP].last(), subsection.starts_with("ANALYZE"))
                && self.morphology.transducers[last as usize].seems_inverted()
            {
                let message = "this analyser has its tags on the surface side, so it may need to be inverted";
                self.report.warn(words[words.len() - 1].1, message);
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
}

/// Of the sections that the configuration names, the last is used.
pub fn load(config: &Config, sources: &mut Sources, report: &mut Report) -> Morphology {
    let Some((section, folder)) = config.sections("MORPHOLOGY", "MORPHOLOGY", report).pop() else {
        return Morphology::default();
    };
    let text = sources.file(section.body.file).text.clone();
    let subsections = subsections(&text, section.body, report);
    let (encoding, folders) = (config.encoding(report), vec![String::new(), folder.clone()]);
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
    let fields: [(&str, fn(&mut Pipeline) -> &mut Vec<Line>); 5] = [
        ("TOKENIZE", |pipeline| &mut pipeline.tokenize),
        ("ANALYZE USEFIRST", |pipeline| &mut pipeline.use_first),
        ("ANALYZE USEALL", |pipeline| &mut pipeline.use_all),
        ("NORMALIZE TOKENS", |pipeline| &mut pipeline.normalize),
        ("MULTIWORD", |pipeline| &mut pipeline.multiword),
    ];
    for (subsection, field) in fields {
        pipelines
            .iter_mut()
            .zip(loader.lines(&subsections, subsection))
            .for_each(|(pipeline, lines)| *field(pipeline) = lines);
    }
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
    let [break_text, _] = loader.lines(&subsections, "BREAKTEXT");
    let (from_lexicon, from_morphology) =
        (loader.multiwords(subsections.get(FROM_LEXICON)), loader.multiwords(subsections.get(FROM_MORPHOLOGY)));
    let Morphology { config: MorphologyConfig { versions, .. }, transducers } = loader.morphology;
    Morphology {
        config: MorphologyConfig { pipelines, break_text, from_lexicon, from_morphology, versions },
        transducers,
    }
}
