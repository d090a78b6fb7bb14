//! The configuration: its components, those inherited from a base, and the sections it selects.

use std::collections::BTreeMap;

use encoding_rs::Encoding;

use super::read::scanner::Scanner;
use super::syntax::{Component, Section, Setting};
use crate::diagnostic::{Finding, Report, suggestion};
use crate::escape::unescaped;
use crate::source::{Sources, Span, folder_of, within};
use crate::text::encoding_named;

/// The components whose values an overlay can edit with `+` and `-`.
const EDITABLE: [&str; 12] = [
    "FILES",
    "OTHERFILES",
    "ENCRYPTFILES",
    "PERFORMANCEVARSFILE",
    "RULES",
    "LEXENTRIES",
    "TEMPLATES",
    "FEATURES",
    "GOVERNABLERELATIONS",
    "SEMANTICFUNCTIONS",
    "NONDISTRIBUTIVES",
    "EXTERNALATTRIBUTES",
];
const OTHERS: [&str; 11] = [
    "GRAMMARVERSION",
    "BASECONFIGFILE",
    "MORPHACCESSPATH",
    "MORPHOLOGY",
    "ROOTCAT",
    "REPARSECAT",
    "OPTIMALITYORDER",
    "GENOPTIMALITYORDER",
    "EPSILON",
    "CHARACTERENCODING",
    "PARAMETERS",
];
/// What a list holds if the configuration gives it no value. An overlay edits these too.
const DEFAULTS: [(&str, &str); 2] =
    [("GOVERNABLERELATIONS", "SUBJ OBJ OBJ2 OBL-?* POSS COMP ?COMP"), ("SEMANTICFUNCTIONS", "ADJ XADJ")];

/// A component's value, with the folder of the configuration that gave it.
#[derive(Clone)]
pub struct Value {
    pub text: String,
    pub span: Span,
    pub folder: String,
}

impl Value {
    /// Its text without escapes.
    pub fn plain(&self) -> String {
        unescaped(&self.text, '`')
    }

    /// The file that it names.
    pub fn file(&self) -> String {
        within(&self.folder, &self.plain())
    }

    /// The words between its parentheses.
    pub fn words(&self) -> Option<Vec<&str>> {
        Some(self.text.strip_prefix('(')?.strip_suffix(')')?.split_whitespace().collect())
    }
}

#[derive(Default)]
pub struct Config {
    pub name: String,
    pub header: Span,
    components: BTreeMap<String, Vec<Value>>,
    /// Every section in its files, the lowest precedence first, with the folder of the
    /// configuration that named the file.
    database: Vec<(Section, String)>,
}

fn read_sections(sources: &Sources, file: u32, report: &mut Report) -> Vec<Section> {
    let text = &sources.file(file).text;
    Scanner::new(text, Span { file, start: 0, end: text.len() as u32 }, report).sections()
}

fn unreadable(sources: &Sources, name: &str, error: &std::io::Error, named_at: Option<Span>) -> Finding {
    let reason =
        if error.kind() == std::io::ErrorKind::NotFound { "there is no such file".into() } else { error.to_string() };
    Finding { span: named_at, ..Finding::unplaced(format!("cannot read {}: {reason}", sources.shown_path(name))) }
}

/// Reads the file that `value` names, or reports why it cannot be read.
pub fn read_named(
    sources: &mut Sources,
    value: &Value,
    encoding: Option<&'static Encoding>,
    report: &mut Report,
) -> Option<u32> {
    let name = value.file();
    sources.read(&name, encoding).map_err(|error| report.add(unreadable(sources, &name, &error, Some(value.span)))).ok()
}

impl Config {
    /// Reads the configuration of the file `root`, and finds the sections of all its files.
    pub fn read(sources: &mut Sources, root: &str, report: &mut Report) -> Option<Config> {
        let mut config = Config::default();
        let mut chain = Vec::new();
        // The declared encoding is needed to read the files that declare it, so they are read twice.
        let is_read = config.inherit(sources, root, None, None, &mut chain, &mut Report::default());
        let encoding = config.encoding(&mut Report::default()).filter(|_| is_read);
        (config, chain) = Default::default();
        if !config.inherit(sources, root, None, encoding, &mut chain, report) {
            return None;
        }
        config.encoding(report);
        for value in config.values("FILES").to_vec() {
            if !chain.contains(&value.file())
                && let Some(file) = read_named(sources, &value, encoding, report)
            {
                chain.push(value.file());
                config.database.extend(
                    read_sections(sources, file, report).into_iter().map(|section| (section, value.folder.clone())),
                );
            }
        }
        Some(config)
    }

    pub fn encoding(&self, report: &mut Report) -> Option<&'static Encoding> {
        let value = self.one("CHARACTERENCODING", report)?;
        let encoding = encoding_named(&value.text);
        if encoding.is_none() {
            report.error(
                value.span,
                format!("unknown character encoding {}; utf-8 and iso-8859-1 are the usual ones", value.text),
            );
        }
        encoding
    }

    /// Applies the last configuration in the file `name`, after its base.
    fn inherit(
        &mut self,
        sources: &mut Sources,
        name: &str,
        named_at: Option<Span>,
        encoding: Option<&'static Encoding>,
        chain: &mut Vec<String>,
        report: &mut Report,
    ) -> bool {
        if chain.len() > 50 || chain.iter().any(|other| other == name) {
            report.add(Finding { span: named_at, ..Finding::unplaced("BASECONFIGFILE leads in a circle") });
            return false;
        }
        chain.push(name.to_owned());
        let Ok(file) =
            sources.read(name, encoding).map_err(|error| report.add(unreadable(sources, name, &error, named_at)))
        else {
            return false;
        };
        let sections = read_sections(sources, file, report);
        let Some(own) = sections.iter().rfind(|section| section.kind == "CONFIG") else {
            let message =
                format!("{} has no CONFIG section, so it is not the root file of a grammar", sources.shown_path(name));
            report.findings.retain(|finding| {
                finding.span.is_none_or(|span| span.file != file) || finding.message.contains("comment")
            });
            report.add(Finding { span: named_at, ..Finding::unplaced(message) });
            return false;
        };
        let text = sources.file(file).text.clone();
        let components = Scanner::new(&text, own.body, report).items(Scanner::component);
        let folder = folder_of(name);
        let base = components
            .iter()
            .filter(|component| component.name.eq_ignore_ascii_case("BASECONFIGFILE"))
            .filter_map(|component| component.values.first())
            .next_back()
            .map(|Setting { text, span }| Value { text: text.clone(), span: *span, folder: folder.into() });
        if let Some(base) = &base
            && !self.inherit(sources, &base.file(), Some(base.span), encoding, chain, report)
        {
            return false;
        }
        if base.is_none() {
            for (component, list) in DEFAULTS {
                let value = |text: &str| Value { text: text.into(), span: own.header, folder: folder.into() };
                self.components.insert(component.into(), list.split(' ').map(value).collect());
            }
        }
        for (at, Component { name, values, span }) in components.iter().enumerate() {
            let is_same = |other: &&Component| other.name == *name && !other.values.is_empty();
            if let Some(first) = components[..at].iter().rfind(is_same)
                && values.iter().any(|value| !value.text.starts_with(['+', '-']))
            {
                let message = format!("{name} is given twice, and only the last is used");
                report.add(Finding::warning(*span, message).noting([("the other is".into(), first.span)]));
            }
        }
        (self.name, self.header) = (own.name.clone(), own.header);
        components.into_iter().for_each(|component| self.apply(component, folder, report));
        self.one("BASECONFIGFILE", report);
        self.database.extend(sections.into_iter().map(|section| (section, folder.to_owned())));
        true
    }

    fn apply(&mut self, Component { name, values, span }: Component, folder: &str, report: &mut Report) {
        let name = name.to_uppercase();
        let known = || EDITABLE.into_iter().chain(OTHERS);
        if name == "OPTIMALITYRANKING" {
            return report.error(
                span,
                "OPTIMALITYRANKING is not supported; write OPTIMALITYORDER, with the strongest mark first",
            );
        } else if !known().any(|known| known == name) {
            return report
                .warn(span, format!("unknown component {name}, which has no effect{}", suggestion(&name, known())));
        }
        if let Some(next) =
            values.iter().find(|value| known().any(|known| known == value.text) && name != "EXTERNALATTRIBUTES")
        {
            return report.error(next.span, format!("{name} needs a period before {} begins", next.text));
        }
        let is_editable = EDITABLE.contains(&name.as_str());
        // In an order, `+` is a preference.
        let signs: &[char] = if name.ends_with("ORDER") { &['-'] } else { &['+', '-'] };
        if let Some(value) = values.iter().find(|value| value.text.starts_with(signs) && !is_editable) {
            let (sign, whole) = (&value.text[..1], if signs.len() == 1 { "order" } else { "value" });
            return report.error(value.span, format!("{name} cannot be edited with `{sign}`; give the whole {whole}"));
        }
        let is_edit = |value: &Setting| is_editable && value.text.starts_with(['+', '-']);
        let list = self.components.entry(name.clone()).or_default();
        // An empty component leaves the base's, or the default, in force.
        if !values.is_empty() && !values.iter().any(is_edit) {
            list.clear();
        }
        for value in values {
            let text = value.text[usize::from(is_edit(&value))..].to_owned();
            let squeezed = |text: &str| text.replace(['(', ')'], " ").split_whitespace().collect::<Vec<_>>().join(" ");
            if !(is_edit(&value) && value.text.starts_with('-')) {
                list.push(Value { text, span: value.span, folder: folder.to_owned() });
            } else if list.extract_if(.., |old| squeezed(&old.text) == squeezed(&text)).count() == 0 {
                report.warn(value.span, format!("the base configuration has no {text} in {name} to remove"));
            }
        }
    }

    pub fn values(&self, component: &str) -> &[Value] {
        self.components.get(component).map_or(&[], Vec::as_slice)
    }

    /// The value of a component that takes only one.
    pub fn one(&self, component: &str, report: &mut Report) -> Option<&Value> {
        if let Some(second) = self.values(component).get(1) {
            report.error(second.span, format!("{component} takes one value"));
        }
        self.values(component).first()
    }

    /// The sections of a kind for which there is no component at all.
    pub fn unlisted_sections(&self) -> impl Iterator<Item = &Section> {
        let component = |kind| if kind == "LEXICON" { "LEXENTRIES" } else { kind };
        let sections = self.database.iter().map(|(section, _)| section);
        sections.filter(move |section| {
            EDITABLE.contains(&component(section.kind)) && self.values(component(section.kind)).is_empty()
        })
    }

    /// The sections of `kind` that `component` selects, the lowest precedence first.
    pub fn sections(&self, component: &str, kind: &str, report: &mut Report) -> Vec<&(Section, String)> {
        let of_kind = || self.database.iter().filter(|(section, _)| section.kind == kind);
        let mut selected: Vec<&(Section, String)> = Vec::new();
        for value in self.values(component) {
            let Some([version, language]) = value.words().and_then(|words| <[&str; 2]>::try_from(words).ok()) else {
                report.error(value.span, format!("{component} lists sections like (MY ENGLISH)"));
                continue;
            };
            let matches =
                |wanted: &str, found: &str| wanted.eq_ignore_ascii_case("all") || wanted.eq_ignore_ascii_case(found);
            let is_named =
                |name: &str| name.split_once(' ').is_some_and(|(v, l)| matches(version, v) && matches(language, l));
            let found: Vec<_> = of_kind().filter(|(section, _)| is_named(&section.name)).collect();
            if found.is_empty() && !version.eq_ignore_ascii_case("all") {
                let name = format!("{version} {language}");
                let nearest = suggestion(&name, of_kind().map(|(section, _)| section.name.as_str()));
                report.warn(value.span, format!("none of the grammar's files has a section {name} {kind}{nearest}"));
            }
            selected.retain(|(old, _)| !found.iter().any(|(new, _)| new.header == old.header));
            selected.extend(found);
        }
        selected
    }
}
