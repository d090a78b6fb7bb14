//! Reads a transducer from a file in any format, or from a source that stands in for the file.

use ambigram_engine::image::morphology::{DOWN, UP};
use encoding_rs::Encoding;

use super::calculus::bridge::from_foma;
use super::calculus::regex::{Calculus, Files};
use super::calculus::{lexc, script};
use super::cycle;
use super::format::detect::{self, Binary, Notation};
use super::format::text::Text;
use super::format::{att, foma, hfst, prolog, spaced, specified, xerox};
use super::minimal::minimal;
use super::network::Transducer;
use crate::diagnostic::{Finding, Report};
use crate::source::{Sources, Span, folder_of, within};
use crate::text::Charset;
use ambigram_engine::normal_form::{has_lone_accent, normal_form};

/// The endings under which a source is looked for. An export is the network itself, and a script
/// usually reads the lexc file and adds rules to it.
const SOURCE_ENDINGS: [&str; 11] =
    [".pl", ".prolog", ".att", ".xfst", ".foma", ".script", ".infile", ".regex", ".lexc", "", ".txt"];

const EXPORT: &str = "export it as text (in xfst: `load stack`, then `write prolog`) and put that beside it, with the same stem and the ending .pl";

const FORMATS: &str = "those are text-specified transducers, lexc, xfst and foma scripts, AT&T, Prolog and spaced text, and the binary files of foma, HFST and Xerox";

pub enum Unreadable {
    Missing,
    /// A Xerox network of version 0x15.
    Concealed,
    /// In none of the formats.
    Foreign,
    Faulty(Finding),
}

impl Unreadable {
    /// The error about the file that messages show as `path`.
    pub fn finding(self, path: &str, at: Span) -> Finding {
        let message = match self {
            Unreadable::Faulty(finding) => return finding,
            Unreadable::Concealed => {
                format!("{path} is a Xerox network of version 0x15, whose contents are concealed; {EXPORT}")
            }
            Unreadable::Foreign => format!("{path} is in no transducer format that can be read; {FORMATS}"),
            Unreadable::Missing => format!(
                "cannot read {path}: there is no such file, and no source beside it; if you have the network elsewhere, {EXPORT}"
            ),
        };
        Finding::error(at, message)
    }

    /// What is the matter with a file for which something else stands in.
    pub fn reason(&self) -> &'static str {
        match self {
            Unreadable::Missing => "is not there",
            _ => "is a Xerox network whose contents are concealed",
        }
    }
}

impl From<Finding> for Unreadable {
    fn from(finding: Finding) -> Unreadable {
        Unreadable::Faulty(finding)
    }
}

struct Reader<'a> {
    sources: &'a mut Sources,
    encoding: Option<&'static Encoding>,
    report: &'a mut Report,
    /// The files that are being read, each of which names the next.
    open: Vec<String>,
    /// One of them treats an accent as a symbol, so the words that it applies to must keep theirs apart.
    keeps_accents_apart: bool,
}

impl Reader<'_> {
    fn contents(&mut self, name: &str, at: Span) -> Result<Text, Finding> {
        let text = self.sources.as_written(name, self.encoding);
        let text = text
            .map_err(|error| Finding::error(at, format!("cannot read {}: {error}", self.sources.shown_path(name))))?;
        self.keeps_accents_apart |= has_lone_accent(&text);
        let file =
            self.sources.add(name, &if self.keeps_accents_apart { text.as_str().into() } else { normal_form(&text) });
        Ok(Text { file, contents: self.sources.file(file).text.clone() })
    }

    /// `wanted` is the file that the networks are to serve as.
    fn of_text(&mut self, text: &Text, notation: Notation, wanted: &str) -> Result<Vec<Transducer>, Finding> {
        let compiled = match notation {
            Notation::Att => return att::read(&text.contents).map_err(|fault| text.finding(fault)),
            Notation::Prolog => return prolog::read(&text.contents).map_err(|fault| text.finding(fault)),
            Notation::Spaced => return Ok(vec![spaced::read(&text.contents).map_err(|fault| text.finding(fault))?]),
            Notation::Specified => {
                return Ok(vec![specified::read(&text.contents).map_err(|fault| text.finding(fault))?]);
            }
            Notation::Words => return Ok(vec![spaced::read_words(&text.contents)]),
            Notation::Lexc => vec![lexc::compile(text, &mut Calculus::new(self))?],
            Notation::Regex => vec![Calculus::new(self).regex(text, &text.contents)?],
            Notation::Script => script::run(text, wanted, &mut Calculus::new(self))?,
        };
        Ok(compiled.iter().map(from_foma).collect())
    }

    /// The networks in the file `name` itself.
    fn of_file(
        &mut self,
        name: &str,
        notation: Option<Notation>,
        wanted: &str,
        at: Span,
    ) -> Result<Vec<Transducer>, Unreadable> {
        let path = self.sources.shown_path(name);
        let fault = |message: String| Unreadable::Faulty(Finding::error(at, message));
        let bytes = self.sources.bytes(name).map_err(|error| match error.kind() {
            std::io::ErrorKind::NotFound => Unreadable::Missing,
            _ => fault(format!("cannot read {path}: {error}")),
        })?;
        let unsound = |kind: &str, reason: String| fault(format!("cannot read {path} as {kind} network: {reason}"));
        match detect::binary(bytes) {
            Some(Binary::Concealed) => return Err(Unreadable::Concealed),
            Some(Binary::Foma) => return foma::read(bytes).map_err(|reason| unsound("a foma", reason)),
            Some(Binary::Hfst) => return hfst::read(bytes).map_err(|reason| unsound("an HFST", reason)),
            Some(Binary::Xerox) => {
                return Ok(vec![
                    xerox::read(bytes).map_err(|reason| unsound("a Xerox", format!("{reason}; {EXPORT}")))?,
                ]);
            }
            None => {}
        }
        let text = self.contents(name, at)?;
        let notation = notation.or_else(|| detect::notation(&text.contents)).ok_or(Unreadable::Foreign)?;
        if self.open.iter().any(|open| open == name) || self.open.len() > 50 {
            return Err(fault(format!("{path} is needed in order to build itself")));
        }
        self.open.push(name.to_owned());
        let networks = self.of_text(&text, notation, wanted);
        self.open.pop();
        Ok(networks?)
    }

    /// A readable file that has the stem of `name`.
    fn source_for(&mut self, name: &str) -> Option<String> {
        let stem = name.rsplit_once('.').filter(|(_, ending)| !ending.contains('/')).map_or(name, |(stem, _)| stem);
        let candidates =
            [stem, name].into_iter().flat_map(|stem| SOURCE_ENDINGS.map(|ending| format!("{stem}{ending}")));
        candidates.filter(|candidate| candidate != name && !self.open.contains(candidate)).find(|candidate| {
            let text =
                self.sources.bytes(candidate).map(|bytes| Charset::decode(bytes, self.encoding.map(Charset::Standard)));
            text.is_ok_and(|text| detect::notation(&text).is_some())
        })
    }

    fn of_file_or_source(
        &mut self,
        name: &str,
        notation: Option<Notation>,
        at: Span,
    ) -> Result<Vec<Transducer>, Unreadable> {
        match self.of_file(name, notation, name, at) {
            Err(absent @ (Unreadable::Missing | Unreadable::Concealed)) if notation.is_none() => {
                let Some(source) = self.source_for(name) else { return Err(absent) };
                let (path, stand_in) = (self.sources.shown_path(name), source.rsplit('/').next().unwrap_or(&source));
                self.report.warn(at, format!("{path} {}, so {stand_in} beside it is used", absent.reason()));
                self.of_file(&source, None, name, at)
            }
            outcome => outcome,
        }
    }

    /// A script's files lie beside it, or else beside the grammar's root file.
    fn locate(&mut self, name: &str) -> String {
        let beside = within(self.open.last().map_or("", |script| folder_of(script)), name);
        if self.sources.bytes(&beside).is_err() && self.sources.bytes(name).is_ok() { name.to_owned() } else { beside }
    }
}

impl Files for Reader<'_> {
    fn text(&mut self, name: &str, at: Span) -> Result<Text, Finding> {
        let name = self.locate(name);
        self.contents(&name, at)
    }

    fn networks(&mut self, name: &str, notation: Option<Notation>, at: Span) -> Result<Vec<Transducer>, Finding> {
        let name = self.locate(name);
        let networks = self.of_file_or_source(&name, notation, at);
        networks.map_err(|unreadable| unreadable.finding(&self.sources.shown_path(&name), at))
    }

    fn warn(&mut self, at: Span, message: String) {
        self.report.warn(at, message);
    }
}

/// The minimal form of the network in the file `name`. Of several, it is the top of the stack.
pub fn read(
    sources: &mut Sources,
    name: &str,
    named_at: Span,
    encoding: Option<&'static Encoding>,
    report: &mut Report,
) -> Result<Transducer, Unreadable> {
    let path = sources.shown_path(name);
    let networks = Reader { sources, encoding, report, open: Vec::new(), keeps_accents_apart: false }
        .of_file_or_source(name, None, named_at)?;
    if networks.len() > 1 {
        report.warn(named_at, format!("{path} has {} networks, and only the top one is used", networks.len()));
    }
    let top = networks.into_iter().next();
    Ok(minimal(top.ok_or_else(|| Finding::error(named_at, format!("{path} makes no network")))?))
}

/// Reads a file that stands alone as an analyser, and reports what is wrong with it. It is `Err`
/// if the file is no transducer at all.
pub fn read_alone(sources: &mut Sources, name: &str, report: &mut Report) -> Result<Option<Transducer>, Unreadable> {
    // No source has this span, and findings with it are about the file as a whole.
    let (whole, mut own) = (Span { file: u32::MAX, ..Span::default() }, Report::default());
    let (read, path) = (read(sources, name, whole, None, &mut own), sources.shown_path(name));
    let transducer = match read {
        Err(Unreadable::Foreign) => return Err(Unreadable::Foreign),
        read => read.map_err(|unreadable| own.add(unreadable.finding(&path, whole))).ok(),
    };
    for warning in
        transducer.iter().flat_map(|transducer| [UP, DOWN].map(|way| cycle::warning(transducer, way))).flatten()
    {
        own.warn(whole, format!("{path} {warning}"));
    }
    if transducer.as_ref().is_some_and(Transducer::seems_inverted) {
        own.warn(whole, format!("{path} has its tags on the surface side, so it may need to be inverted"));
    }
    for finding in own.findings {
        report.add(Finding { span: finding.span.filter(|&span| span != whole), ..finding });
    }
    Ok(transducer)
}
