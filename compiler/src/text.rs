//! Turns the bytes of any text file into a string with plain line feeds, in the engine's normal form.

use std::borrow::Cow;

use ambigram_engine::normal_form::normal_form;
use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The kind of UTF-16 that a file which begins with `start` is in. Without a byte-order mark, it shows
/// in a zero beside most characters, and always on the same side.
pub fn utf_16(start: &[u8]) -> Option<&'static Encoding> {
    if let Some((marked, _)) = Encoding::for_bom(start) {
        return Some(marked).filter(|&marked| marked != UTF_8);
    }
    let start = &start[..start.len().min(1024)];
    if !start.contains(&0) {
        return None;
    }
    let units = start.as_chunks::<2>().0;
    let [first, second] = [0, 1].map(|side| units.iter().filter(|unit| unit[side] == 0).count());
    let is_text = !units.contains(&[0, 0]) && first.min(second) * 8 + 1 < first.max(second);
    is_text.then_some(if first > second { UTF_16BE } else { UTF_16LE })
}

/// A stray byte must not change how the UTF-8 around it is read, nor a chance sequence how Latin-1 is.
fn in_utf_8_or_latin_1(line: &[u8]) -> String {
    let latin_1 = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let valid = line.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    if valid <= line.utf8_chunks().map(|chunk| chunk.invalid().len()).sum() {
        return latin_1(line).into_owned();
    }
    line.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), latin_1(chunk.invalid())]).collect()
}

/// Says why a text is misread, if it is not Unicode and not like Latin-1, whose languages never have four
/// accented letters in a row. It is for a text whose encoding nobody has named.
pub fn doubt(bytes: &[u8]) -> Option<&'static str> {
    let is_foreign = |line: &[u8]| {
        str::from_utf8(line).is_err()
            && line.split(u8::is_ascii).any(|run| run.len() >= 4 && str::from_utf8(run).is_err())
    };
    let is_doubtful =
        !bytes.is_ascii() && utf_16(bytes).is_none() && bytes.split(|&byte| byte == b'\n').any(is_foreign);
    is_doubtful
        .then_some("is not Unicode, and is read as Latin-1 although it looks otherwise; --encoding names its encoding")
}

/// The encoding of a name such as `utf-8`, `iso8859-1` or `cp1254`.
pub fn encoding_named(name: &str) -> Option<&'static Encoding> {
    Encoding::for_label(name.as_bytes())
}

/// The characters from 0x80 on of the DOS code pages that the Encoding Standard leaves out.
#[rustfmt::skip]
const CODE_PAGES: [(u16, &str); 7] = [
    (437, "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
           └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}"),
    (737, "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩαβγδεζηθικλμνξοπρσςτυφχψ░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
           └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀ωάέήϊίόύϋώΆΈΉΊΌΎΏ±≥≤ΪΫ÷≈°∙·√ⁿ²■\u{a0}"),
    (850, "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
           └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}"),
    (852, "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
           └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}"),
    (857, "ÇüéâäàåçêëèïîıÄÅÉæÆôöòûùİÖÜø£ØŞşáíóúñÑĞğ¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
           └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ºªÊËÈ\u{fffd}ÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµ\u{fffd}×ÚÛÙìÿ¯´\u{ad}±\u{fffd}¾¶§÷¸°¨·¹³²■\u{a0}"),
    (860, "ÇüéâãàÁçêÊèÍÔìÃÂÉÀÈôõòÚùÌÕÜ¢£Ù₧ÓáíóúñÑªº¿Ò¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
           └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}"),
    (865, "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø₧ƒáíóúñÑªº¿⌐¬½¼¡«¤░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
           └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}"),
];

/// An encoding that the user can choose: a standard one, or a DOS code page.
#[derive(Clone, Copy)]
pub enum Charset {
    Standard(&'static Encoding),
    CodePage(&'static str),
}

impl Charset {
    /// The names are those of [`encoding_named`], and such as `cp437` and `ibm850`.
    pub fn named(name: &str) -> Option<Charset> {
        let lower = name.to_ascii_lowercase();
        let number = ["cp", "ibm", "dos", ""].iter().find_map(|prefix| lower.strip_prefix(prefix));
        let number = number.and_then(|number| number.trim_start_matches('-').parse().ok());
        let page = CODE_PAGES.iter().find(|page| Some(page.0) == number).map(|page| Charset::CodePage(page.1));
        page.or_else(|| encoding_named(name).map(Charset::Standard))
    }

    /// The same for a name that the user gave, with a message if it is unknown.
    pub fn chosen(name: &str) -> Result<Charset, String> {
        let examples = "utf-8, iso-8859-1, windows-1254 and cp437 are examples";
        Charset::named(name).ok_or_else(|| format!("unknown character encoding {name}; {examples}"))
    }

    /// The kind of UTF-16 that it is, unless a text that begins with `start` is plainly UTF-8.
    pub fn wide(self, start: &[u8]) -> Option<&'static Encoding> {
        let Charset::Standard(encoding) = self else { return None };
        let is_utf_8 =
            || !start.contains(&0) && str::from_utf8(start).map_or_else(|fault| fault.error_len().is_none(), |_| true);
        ([UTF_16BE, UTF_16LE].contains(&encoding) && !is_utf_8()).then_some(encoding)
    }

    fn text_of(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Charset::Standard(encoding) => encoding.decode(bytes).0,
            Charset::CodePage(high) => {
                let characters: Vec<char> = ('\0'..='\x7f').chain(high.chars()).collect();
                bytes.iter().map(|&byte| characters[usize::from(byte)]).collect()
            }
        }
    }

    /// UTF-16 is told by itself. Then comes UTF-8 wherever the bytes are valid as such, since text in an
    /// eight-bit code all but never is; then `charset`; then Latin-1, XLE's default.
    pub fn decode(bytes: &[u8], charset: Option<Charset>) -> String {
        let text = Charset::decode_as_written(bytes, charset);
        match normal_form(&text) {
            Cow::Owned(normal) => normal,
            Cow::Borrowed(_) => text,
        }
    }

    /// The same, without the normal form.
    pub fn decode_as_written(bytes: &[u8], charset: Option<Charset>) -> String {
        let unmarked = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
        let text = match (
            utf_16(bytes).or(charset.and_then(|charset| charset.wide(bytes))),
            charset,
            str::from_utf8(unmarked),
        ) {
            (Some(encoding), ..) => encoding.decode(bytes).0,
            (_, Some(Charset::Standard(encoding)), _) if encoding == ISO_2022_JP => encoding.decode(bytes).0,
            (_, _, Ok(text)) => text.into(),
            (_, Some(charset), _) if !matches!(charset, Charset::Standard(encoding) if encoding == UTF_8) => {
                charset.text_of(bytes)
            }
            _ => unmarked
                .split_inclusive(|byte| b"\n\r".contains(byte))
                .map(in_utf_8_or_latin_1)
                .collect::<String>()
                .into(),
        };
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into_owned() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dos_code_pages_have_a_character_for_every_byte() {
        assert!(CODE_PAGES.iter().all(|(_, high)| high.chars().count() == 128));
        assert_eq!(Charset::decode(b"p\x84iv\x84\r\n", Charset::named("CP437")), "päivä\n");
        assert_eq!(Charset::decode(b"\x8d\x9f\x8dk", Charset::named("ibm-857")), "ışık");
    }
}
