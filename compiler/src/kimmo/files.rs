//! Finds and decodes the files of a description, which were often written under DOS.

use std::rc::Rc;

use crate::diagnostic::{Report, suggestion};
use crate::source::{Sources, Span, within};
use crate::text::Charset;

const END_OF_FILE: char = '\x1a';

/// A file as another one names it.
#[derive(Clone)]
pub struct Named {
    pub folder: String,
    pub name: String,
    /// What is added to a name that has no extension.
    pub extension: &'static str,
    pub span: Span,
}

pub struct Text {
    pub file: u32,
    pub name: String,
    pub contents: Rc<str>,
}

pub struct Files<'a> {
    pub sources: &'a mut Sources,
    pub report: &'a mut Report,
    /// The name of the encoding of what is not Unicode.
    pub encoding: Option<String>,
    /// The alphabet is in UTF-8, so a stray byte in a file must not change how its other lines are read.
    is_unicode: bool,
}

impl<'a> Files<'a> {
    /// `declared` gives way to the encoding that the user chose.
    pub fn new(sources: &'a mut Sources, report: &'a mut Report, declared: Option<&str>) -> Files<'a> {
        let encoding = sources.archive.encoding.clone().or(declared.map(str::to_owned));
        Files { sources, report, encoding, is_unicode: false }
    }

    /// The file that `path` means within `folder`, in whatever letter case it has.
    fn in_any_case(&mut self, folder: &str, path: &str) -> Option<String> {
        let found = self.sources.real_name(&within(folder, path)).ok()?;
        self.sources.bytes(&found).is_ok().then_some(found)
    }

    /// A path that leads nowhere, such as `C:\KIMMO\NOUN.LEX`, stands for its last part.
    pub fn locate(&mut self, named: &Named) -> Option<String> {
        let path = named.name.replace('\\', "/");
        let (path, last) = (path.trim_start_matches("./"), path.rsplit(['/', ':']).next().unwrap_or(&path));
        let extended = |name: &str| (!last.contains('.')).then(|| format!("{name}.{}", named.extension));
        let candidates = [extended(path), Some(path.into()), extended(last), Some(last.into())];
        let found = candidates.iter().flatten().find_map(|candidate| self.in_any_case(&named.folder, candidate));
        if found.is_none() {
            let wanted = within(&named.folder, &extended(path).unwrap_or(path.into()));
            let reason = match self.sources.bytes(&wanted) {
                Err(error) if error.kind() != std::io::ErrorKind::NotFound => error.to_string(),
                _ => {
                    let names = self.sources.names_in(&named.folder);
                    format!("there is no such file{}", suggestion(last, names.iter().map(String::as_str)))
                }
            };
            self.report.error(named.span, format!("cannot read {}: {reason}", self.sources.shown_path(&wanted)));
        }
        found
    }

    /// Lets the rules file, which has the alphabet, decide how all the files are decoded. The letters
    /// of the DOS code pages lie where Latin-1 has control characters and signs.
    pub fn adopt_encoding(&mut self, rules: &str, span: Span) {
        let Ok(bytes) = self.sources.bytes(rules) else { return };
        let declared =
            || bytes.split(|&byte| byte == b'\n').flat_map(|line| line.iter().take_while(|&&byte| byte != b';'));
        let count = |first: u8, last: u8| declared().filter(|byte| (first..=last).contains(*byte)).count();
        let is_utf_8 = str::from_utf8(bytes).is_ok();
        self.is_unicode = is_utf_8 && !bytes.is_ascii();
        let is_dos = !is_utf_8 && !bytes.contains(&0) && count(0x81, 0xa5) > count(0xc0, 0xff);
        if is_dos && self.encoding.is_none() {
            self.encoding = Some("cp437".into());
            let message = "the alphabet seems to be in a DOS code page, and is read as cp437; --encoding names another";
            self.report.warn(span, message);
        }
    }

    /// The text of a file that has been located, up to the `^Z` with which DOS ends one.
    pub fn text(&mut self, name: &str) -> Text {
        let (charset, bytes) =
            (self.encoding.as_deref().and_then(Charset::named), self.sources.bytes(name).unwrap_or_default());
        let text = match self.is_unicode && !bytes.contains(&0) && str::from_utf8(bytes).is_err() {
            true => bytes.split_inclusive(|&byte| byte == b'\n').map(|line| Charset::decode(line, charset)).collect(),
            false => Charset::decode(bytes, charset),
        };
        let (file, end) = (self.sources.add(name, &text), text.find(END_OF_FILE).unwrap_or(text.len()));
        if text[end..].contains(char::is_alphanumeric) {
            let span = Span { file, start: end as u32, end: end as u32 + 1 };
            self.report.warn(span, "a ^Z ends the file here, so the text after it is not read");
        }
        Text { file, name: name.to_owned(), contents: text[..end].into() }
    }

    pub fn read(&mut self, named: &Named) -> Option<Text> {
        self.locate(named).map(|name| self.text(&name))
    }
}
