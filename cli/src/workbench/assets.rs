//! The files of the page, which are part of the binary.

use super::http::Response;

macro_rules! embedded {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = embedded![
    "index.html",
    "icon.svg",
    "brace.svg",
    "page.css",
    "tabs.css",
    "figures.css",
    "api.js",
    "choices.js",
    "dom.js",
    "failure.js",
    "figure.js",
    "generating.js",
    "grammar.js",
    "lattice.js",
    "linking.js",
    "main.js",
    "matrix.js",
    "parsing.js",
    "source.js",
    "testing.js",
    "tree.js",
];

pub fn find(path: &str) -> Option<Response> {
    let wanted = if path == "/" { "index.html" } else { path.strip_prefix('/')? };
    let (name, text) = FILES.iter().find(|(name, _)| *name == wanted)?;
    let media_type = match name.rsplit_once('.')?.1 {
        "html" => "text/html",
        "svg" => "image/svg+xml",
        "css" => "text/css",
        _ => "text/javascript",
    };
    Some(Response::new(media_type, *text))
}
