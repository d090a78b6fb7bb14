//! Regular expressions in xfst's notation, with the names that have been defined for them.

use foma::define::{self, add_defined};
use foma::options::FomaOptions;
use foma::types::{DefinedFunctions, DefinedNetworks, Fsm};
use nfst_xre::Token;
use rustc_hash::FxHashMap;

use super::bridge::{guarded, to_foma};
use super::patience::{STACK, Work, bounded};
use crate::diagnostic::Finding;
use crate::source::Span;
use crate::transducer::format::detect::Notation;
use crate::transducer::format::text::{Text, piece};
use crate::transducer::network::Transducer;

const MAX_NESTING: usize = 500;
const MAX_REPEATS: u32 = 1_000;
const MAX_TOKENS: usize = 1_000_000;
/// The crate recurses once for each operator of a chain.
const STACK_PER_TOKEN: usize = 4 << 10;

/// Lists that xfst has built in. foma takes each for a single symbol.
const XFST_LISTS: [&str; 3] = ["alnum", "delim", "space"];

/// The way to the files that a source names. `at` is where it names them.
pub trait Files {
    fn text(&mut self, name: &str, at: Span) -> Result<Text, Finding>;
    /// The networks of a file, the top of its stack first. Without a notation, its contents decide.
    fn networks(&mut self, name: &str, notation: Option<Notation>, at: Span) -> Result<Vec<Transducer>, Finding>;
    fn warn(&mut self, at: Span, message: String);
}

pub struct Calculus<'f> {
    pub files: &'f mut dyn Files,
    pub options: FomaOptions,
    pub networks: Box<DefinedNetworks>,
    functions: Box<DefinedFunctions>,
    /// The files that a script has saved, with the top of the stack first.
    pub saved: FxHashMap<String, Vec<Fsm>>,
    unnamed: usize,
}

impl<'f> Calculus<'f> {
    pub fn new(files: &'f mut dyn Files) -> Calculus<'f> {
        Calculus {
            files,
            options: FomaOptions { verbose: false, ..FomaOptions::default() },
            networks: define::defined_networks_init(),
            functions: define::defined_functions_init(),
            saved: FxHashMap::default(),
            unnamed: 0,
        }
    }

    /// The networks of a file, which is the script's own version if it has saved one.
    pub fn load(&mut self, name: &str, notation: Option<Notation>, at: Span) -> Result<Vec<Fsm>, Finding> {
        if let Some(saved) = self.saved.get(name) {
            return Ok(saved.clone());
        }
        let networks = self.files.networks(name, notation, at)?;
        let converted = |network| {
            let net = to_foma(network)?;
            guarded(|| Some(foma::minimize::fsm_minimize(&self.options, net)))
        };
        networks.iter().map(converted).collect::<Result<_, _>>().map_err(|message| Finding::error(at, message))
    }

    /// Defines a new name for `net`.
    pub fn name(&mut self, net: Fsm) -> String {
        self.unnamed += 1;
        let name = format!("Unnamed'network'{}", self.unnamed);
        add_defined(&mut self.networks, Some(net), &name);
        name
    }

    /// The network that a token such as `@"file"` stands for.
    fn included(&mut self, token: &Token, at: Span) -> Result<Option<Fsm>, Finding> {
        let (name, notation) = match token {
            Token::ReadBin(name) => (name, None),
            Token::ReadText(name) => (name, Some(Notation::Words)),
            Token::ReadSpaced(name) => (name, Some(Notation::Spaced)),
            Token::ReadProlog(name) => (name, Some(Notation::Prolog)),
            Token::ReadRe(name) => (name, Some(Notation::Regex)),
            _ => return Ok(None),
        };
        let first = self.load(name, notation, at)?.into_iter().next();
        first.map(Some).ok_or_else(|| Finding::error(at, format!("{name} holds no network")))
    }

    /// Checks `source`, and rewrites it with names for the files that it includes and with the
    /// crate's marks for `parameters`. Also gives the stack that it may need.
    fn prepare(&mut self, text: &Text, source: &str, parameters: &[&str]) -> Result<(String, usize), Finding> {
        let fault = |range, message: String| text.finding((piece(source, range), message));
        let tokens = nfst_xre::tokenize(source).map_err(|errors| {
            fault(
                errors[0].span.range.clone(),
                "this has no meaning in a regular expression; % or quotes make it a symbol".into(),
            )
        })?;
        let (mut rewritten, mut depth) = (String::new(), 0usize);
        let mut copied = 0;
        for (count, (token, span)) in tokens.iter().enumerate() {
            let refuse = |message: &str| Err(fault(span.range.clone(), message.into()));
            let replacement = match token {
                _ if count == MAX_TOKENS => return refuse("this expression is too long; put its words in a lexc file"),
                _ if depth > MAX_NESTING => return refuse("this expression is nested more than 500 deep"),
                Token::CatenateN(n)
                | Token::CatenateNPlus(n)
                | Token::CatenateNMinus(n)
                | Token::CatenateNToK(_, n)
                | Token::CatenateNToK(n, _)
                    if *n > MAX_REPEATS =>
                {
                    return refuse("nothing can be repeated more than 1,000 times");
                }
                Token::LeftBracket | Token::LeftBracketDotted | Token::LeftParenthesis | Token::FunctionName(_) => {
                    depth += 1;
                    None
                }
                Token::RightBracket | Token::RightBracketDotted | Token::RightParenthesis => {
                    depth = depth.saturating_sub(1);
                    None
                }
                Token::MultiCharSymbol(name)
                    if XFST_LISTS.contains(&name.as_str())
                        && piece(source, span.range.clone()) == name.as_str()
                        && !parameters.contains(&name.as_str())
                        && define::find_defined(&mut self.networks, name).is_none() =>
                {
                    let message = format!("{name} is one symbol here; to mean xfst's list of that name, define it");
                    self.files.warn(text.span(piece(source, span.range.clone())), message);
                    None
                }
                Token::Symbol(name) | Token::MultiCharSymbol(name) => parameters
                    .iter()
                    .position(|parameter| parameter == name)
                    .map(|at| format!("@ARGUMENT{:02}@", at + 1)),
                _ => self.included(token, text.span(piece(source, span.range.clone())))?.map(|net| self.name(net)),
            };
            if let Some(replacement) = replacement {
                rewritten.extend([&source[copied..span.start()], " ", &replacement, " "]);
                copied = span.end();
            }
        }
        let stack = STACK + tokens.len() * STACK_PER_TOKEN;
        stacker::maybe_grow(stack, stack, || nfst_xre::parse(source).map(drop)).map_err(|error| {
            let first = &error.diagnostics[0];
            fault(first.span.range.clone(), format!("this regular expression is malformed: {}", first.message))
        })?;
        Ok((rewritten + &source[copied..], stack))
    }

    /// Compiles `source`, which is a piece of `text`.
    pub fn regex(&mut self, text: &Text, source: &str) -> Result<Fsm, Finding> {
        let (rewritten, stack) = self.prepare(text, source, &[])?;
        // Work that is given up keeps what it was given, so the definitions go with it and come back.
        let mut networks = std::mem::replace(&mut self.networks, define::defined_networks_init());
        let mut functions = std::mem::replace(&mut self.functions, define::defined_functions_init());
        let options = self.options.clone();
        let compile = move || {
            let net = foma::regex::fsm_parse_regex(&options, &rewritten, Some(&mut networks), Some(&mut functions))?;
            Some((net, networks, functions))
        };
        let net;
        (net, self.networks, self.functions) =
            bounded(stack, Work::Operation, compile).map_err(|message| text.finding((source.trim(), message)))?;
        Ok(net)
    }

    pub fn define_function(&mut self, text: &Text, name: &str, parameters: &[&str], body: &str) -> Result<(), Finding> {
        let (body, _) = self.prepare(text, body, parameters)?;
        define::add_defined_function(&self.options, &mut self.functions, name, &body, parameters.len() as i32);
        Ok(())
    }
}

/// The length of the regular expression that `text` begins with, up to its semicolon.
pub fn extent(text: &str) -> Option<usize> {
    let (mut characters, mut previous) = (text.char_indices(), ' ');
    while let Some((at, c)) = characters.next() {
        match c {
            ';' => return Some(at),
            '%' => _ = characters.next(),
            '"' => _ = characters.find(|&(_, c)| c == '"'),
            '{' => _ = characters.find(|&(_, c)| c == '}'),
            '#' if previous == '.' || previous.is_alphanumeric() => {}
            '#' | '!' => _ = characters.find(|&(_, c)| c == '\n'),
            _ => {}
        }
        previous = c;
    }
    None
}
