//! Lists of attribute names with wild cards, such as `OBJ OBL-?+ ?COMP`.

#[derive(Clone, Debug, Default)]
pub struct Patterns(pub Vec<String>);

impl Patterns {
    /// Matches `names` and nothing else, whatever characters they have.
    pub fn literally(names: impl IntoIterator<Item = impl AsRef<str>>) -> Patterns {
        let escaped =
            |name: &str| ["`", "?", "*", "+"].iter().fold(name.to_owned(), |name, c| name.replace(c, &format!("`{c}")));
        Patterns(names.into_iter().map(|name| escaped(name.as_ref())).collect())
    }

    pub fn matches(&self, name: &str) -> bool {
        self.0.iter().any(
            |pattern| if pattern.contains(['?', '*', '+', '`']) { matches(pattern, name) } else { pattern == name },
        )
    }
}

/// `?` is any character, and `*` and `+` repeat the character before them.
fn matches(pattern: &str, name: &str) -> bool {
    let name: Vec<char> = name.chars().collect();
    // Which prefixes of the name the pattern so far can match.
    let mut reached = vec![false; name.len() + 1];
    reached[0] = true;
    let mut pattern = pattern.chars().peekable();
    while let Some(c) = pattern.next() {
        let wanted = match c {
            '?' => None,
            '`' => pattern.next(),
            c => Some(c),
        };
        let repeat = pattern.next_if(|c| matches!(c, '*' | '+'));
        let mut next = if repeat == Some('*') { reached.clone() } else { vec![false; reached.len()] };
        for (at, &found) in name.iter().enumerate() {
            next[at + 1] |=
                wanted.is_none_or(|wanted| wanted == found) && (reached[at] || repeat.is_some() && next[at]);
        }
        reached = next;
    }
    reached[name.len()]
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn wild_cards_match_characters() {
        assert!(matches("?COMP", "XCOMP") && !matches("?COMP", "COMP"));
        assert!(matches("OBL-?*", "OBL-") && matches("OBL-?*", "OBL-TO") && !matches("OBL-?*", "OBL"));
        assert!(matches("OBL-?+", "OBL-TO") && !matches("OBL-?+", "OBL-"));
        assert!(matches("OBJ2*", "OBJ") && matches("OBJ2*", "OBJ22") && !matches("OBJ2*", "OBJ3"));
    }
}
