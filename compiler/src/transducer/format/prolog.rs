//! The Prolog text that xfst, foma and HFST write: `network`, `symbol`, `arc` and `final` facts.

use rustc_hash::FxHashMap;

use super::text::{Fault, content_lines};
use crate::transducer::network::{Builder, EPSILON, IDENTITY, Transducer, UNKNOWN};

/// The character that a backslash and the start of `text` stand for, and how much of `text` that takes.
fn escaped(text: &str) -> Option<(char, usize)> {
    let code =
        |start, end, radix| Some((char::from_u32(u32::from_str_radix(text.get(start..end)?, radix).ok()?)?, end));
    match text.chars().next()? {
        'u' => code(1, 5, 16),
        'x' => code(1, 3, 16),
        '0'..='3' => code(0, 3, 8),
        letter => Some((char::from(b"\"\\\n\t\r\x0c\x0b\x08\x07"["\"\\ntrfvba".find(letter)?]), 1)),
    }
}

/// Takes a quoted symbol off the front of `rest`.
fn symbol(rest: &mut &str, builder: &mut Builder) -> Option<u32> {
    let (mut name, mut text) = (String::new(), rest.trim_start().strip_prefix('"')?);
    // foma does not escape the symbol that is a backslash.
    if text == "\\\"" || text.starts_with("\\\":\"") && text.len() > 4 {
        (name, text) = ("\\".into(), &text[1..]);
    }
    while !text.starts_with('"') {
        let first = text.chars().next()?;
        let escape = text.strip_prefix('\\').and_then(escaped).map(|(c, length)| (c, length + 1));
        let (c, length) = escape.unwrap_or((first, first.len_utf8()));
        name.push(c);
        text = &text[length..];
    }
    *rest = text[1..].trim_start();
    Some(match name.as_str() {
        "0" => EPSILON,
        "?" => UNKNOWN,
        "%0" | "%?" => builder.symbol(&name[1..]),
        name => builder.symbol(name),
    })
}

/// Takes a state's number, with the comma after it, off the front of `rest`.
fn state(rest: &mut &str) -> Option<u32> {
    let number;
    (number, *rest) = rest.split_once(',').unwrap_or((rest, ""));
    number.trim().parse().ok()
}

/// Adds a fact, given its arguments after the network's name.
fn fact(functor: &str, mut rest: &str, builder: &mut Builder) -> Option<()> {
    match functor {
        "symbol" => _ = symbol(&mut rest, builder)?,
        "final" => builder.accept(state(&mut rest)?),
        "arc" => {
            let (source, target, first) = (state(&mut rest)?, state(&mut rest)?, symbol(&mut rest, builder)?);
            let (upper, lower) = match rest.strip_prefix(':') {
                Some(second) => {
                    rest = second;
                    (first, symbol(&mut rest, builder)?)
                }
                None if first == UNKNOWN => (IDENTITY, IDENTITY),
                None => (first, first),
            };
            builder.arc(source, upper, lower, target);
        }
        _ => return None,
    }
    let weight = rest.trim_start_matches(',').trim();
    (weight.is_empty() || weight.parse::<f64>().is_ok()).then_some(())
}

pub fn read(text: &str) -> Result<Vec<Transducer>, Fault<'_>> {
    let (mut networks, mut latest) = (Vec::new(), FxHashMap::default());
    for line in content_lines(text, &['#', '%']) {
        let malformed =
            || (line, r#"expected a fact such as `arc(net, 0, 1, "a":"b").` or `final(net, 1).`"#.to_owned());
        let (functor, arguments) =
            line.strip_suffix(").").and_then(|line| line.split_once('(')).ok_or_else(malformed)?;
        let (name, rest) = arguments.split_once(',').unwrap_or((arguments, ""));
        if functor == "network" {
            latest.insert(name.trim(), networks.len());
            networks.push(Builder::starting_at(0));
            continue;
        }
        let undeclared = || (name, format!("no `network({name}).` comes before this line"));
        let network = *latest.get(name.trim()).ok_or_else(undeclared)?;
        fact(functor, rest, &mut networks[network]).ok_or_else(malformed)?;
    }
    Ok(networks.into_iter().map(Builder::finish).collect())
}
