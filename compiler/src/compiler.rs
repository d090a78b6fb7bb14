//! The compiler's entry points, and what they give back.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use ambigram_engine::Grammar;
use ambigram_engine::image::container;

use crate::diagnostic::{Diagnostic, Diagnostics, Finding, Report};
use crate::kimmo::take::KimmoFiles;
use crate::origin::{Origins, Tracer};
use crate::probe::{Probe, Probes};
use crate::source::{Archive, STACK, Sources};
use crate::text::Charset;
use crate::transducer::morphology::Morphology;
use crate::usage::Usage;
use crate::xlfg;
use crate::{atomic, check, emit, kimmo, transducer, xle};

/// Compiles grammars, with the options that have been set.
#[derive(Clone, Debug, Default)]
pub struct Compiler {
    encoding: Option<String>,
    checks: bool,
    probes: bool,
    origins: bool,
}

/// An image, and the warnings that arose in making it.
pub struct Compiled {
    image: Vec<u8>,
    warnings: Vec<Diagnostic>,
    sources: Vec<PathBuf>,
    probes: Vec<Probe>,
    origins: Origins,
}

impl Compiler {
    /// A compiler with no options set.
    pub fn new() -> Compiler {
        Compiler::default()
    }

    /// Reads files that are not Unicode in the encoding `name`, whatever the grammar declares.
    pub fn encoding(mut self, name: &str) -> Compiler {
        self.encoding = Some(name.to_owned());
        self
    }

    /// Also warns of what is legal but suspicious: undefined and unused names, unreachable
    /// rules, misspelt features, and entries that can never be complete.
    pub fn with_checks(mut self) -> Compiler {
        self.checks = true;
        self
    }

    /// Puts an unranked mark on each rule, disjunct and entry, for measuring coverage. The same
    /// sentences parse, but perhaps with higher counts. See [`Compiled::probes`].
    pub fn with_probes(mut self) -> Compiler {
        self.probes = true;
        self
    }

    /// Numbers each schema by where it is written, for the engine's explanations. The same sentences
    /// parse, but perhaps with other counts, and more slowly. See [`Compiled::origins`].
    pub fn with_origins(mut self) -> Compiler {
        self.origins = true;
        self
    }

    /// Compiles the grammar whose root file is `path`. If that is an image, of this or any
    /// earlier version, the sources inside it are compiled again. If it is a transducer or a
    /// PC-KIMMO take file, the result is a grammar with only that analyser.
    pub fn compile(&self, path: impl AsRef<Path>) -> Result<Compiled, Diagnostics> {
        let path = path.as_ref();
        let bytes = std::fs::read(path)
            .map_err(|error| Diagnostics::only(format!("cannot read {}: {error}", path.display())))?;
        if container::is_image(&bytes) {
            let unusable =
                |reason| Diagnostics::only(format!("{}: the image cannot be used, because {reason}", path.display()));
            return self.run(Archive::of_image(&bytes).map_err(unusable)?, None);
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.run(Archive { roots: vec![name.clone()], encoding: None, files: [(name, bytes)].into() }, path.parent())
    }

    /// Compiles a PC-KIMMO description that has no take file. One that has is given to [`Compiler::compile`].
    pub fn compile_kimmo(&self, files: &KimmoFiles) -> Result<Compiled, Diagnostics> {
        let (name, (folder, text)) = (String::from("(the files given).tak"), files.take_file());
        self.run(
            Archive { roots: vec![name.clone()], encoding: None, files: [(name, text.into())].into() },
            Some(folder),
        )
    }

    /// Compiles the files of an XLFG project, of which at least one ends in `.xlfg`. One file of any
    /// kind is compiled as by [`Compiler::compile`].
    pub fn compile_all(&self, paths: &[impl AsRef<Path>]) -> Result<Compiled, Diagnostics> {
        if let [only] = paths {
            return self.compile(only);
        }
        let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
        // Names are kept relative to the deepest folder that holds every file.
        let mut folders = paths.first().into_iter().flat_map(|first| first.ancestors().skip(1));
        let folder = folders.find(|folder| paths.iter().all(|path| path.starts_with(folder))).unwrap_or(Path::new(""));
        let name =
            |path: &&Path| path.strip_prefix(folder).unwrap_or(path).to_string_lossy().replace(MAIN_SEPARATOR, "/");
        let roots: Vec<String> = paths.iter().map(name).collect();
        if !roots.iter().any(|root| xlfg::load::is_project_file(root)) {
            return Err(Diagnostics::only(
                "an XLE grammar has one root file, whose FILES component names the others; \
                 only an XLFG project, with files that end in .xlfg, can have several"
                    .into(),
            ));
        }
        self.run(Archive { roots, ..Archive::default() }, Some(folder))
    }

    /// Compiles files that are in memory, as pairs of a name and the contents. The first is the root.
    pub fn compile_files<N: AsRef<str>, C: AsRef<[u8]>>(
        &self,
        files: impl IntoIterator<Item = (N, C)>,
    ) -> Result<Compiled, Diagnostics> {
        let mut archive = Archive::default();
        for (name, contents) in files {
            archive.roots.extend(archive.files.is_empty().then(|| name.as_ref().to_owned()));
            archive.files.insert(name.as_ref().to_owned(), contents.as_ref().to_vec());
        }
        self.run(archive, None)
    }

    fn run(&self, mut archive: Archive, folder: Option<&Path>) -> Result<Compiled, Diagnostics> {
        self.encoding.as_deref().map(Charset::chosen).transpose().map_err(Diagnostics::only)?;
        archive.encoding = self.encoding.clone().or(archive.encoding);
        let root =
            archive.roots.first().cloned().ok_or_else(|| Diagnostics::only("there is no file to compile".into()))?;
        stacker::grow(STACK, || {
            let (mut sources, mut report) = (Sources::new(archive, folder.map(Path::to_owned)), Report::default());
            let (mut probes, mut tracer) = (self.probes.then(Probes::default), self.origins.then(Tracer::default));
            let image = self
                .build(&mut sources, &root, &mut report, probes.as_mut(), tracer.as_mut())
                .filter(|_| !report.has_errors());
            for (path, doubt) in sources.doubts.iter().filter_map(|(path, doubt)| Some((path, (*doubt)?))) {
                report.add(Finding::unplaced_warning(format!("{path} {doubt}")));
            }
            let warnings = report.resolve(&sources);
            match image {
                Some(image) => {
                    let names = sources.archive.files.keys();
                    Ok(Compiled {
                        image,
                        warnings,
                        probes: probes.unwrap_or_default().resolve(&sources),
                        origins: tracer.unwrap_or_default().resolve(&sources),
                        sources: names.filter_map(|name| Some(folder?.join(name))).collect(),
                    })
                }
                None => Err(Diagnostics(warnings)),
            }
        })
    }

    fn build(
        &self,
        sources: &mut Sources,
        root: &str,
        report: &mut Report,
        probes: Option<&mut Probes>,
        mut tracer: Option<&mut Tracer>,
    ) -> Option<Vec<u8>> {
        let mut usage = self.checks.then(Usage::default);
        let is_xlfg = sources.archive.roots.iter().any(|root| xlfg::load::is_project_file(root));
        let (mut grammar, morphology, severity) = if is_xlfg {
            let (grammar, morphology) =
                xlfg::load::load(sources, report, usage.as_mut(), probes, tracer.as_deref_mut())?;
            (grammar, morphology, None)
        } else if let Some(analyser) = self.analyser(sources, root, report) {
            return Some(emit::image::write(&Default::default(), &analyser?, &sources.archive, report));
        } else {
            xle::load::load(sources, root, report, usage.as_mut(), probes, tracer.as_deref_mut())?
        };
        tracer.into_iter().for_each(|tracer| tracer.complete(&mut grammar));
        let image = emit::image::write(&grammar, &morphology, &sources.archive, report);
        if let Some(severity) = severity {
            report.findings.iter_mut().for_each(|finding| finding.severity = severity);
        }
        usage.iter().for_each(|usage| check::check(&grammar, usage, report));
        Some(image)
    }

    /// A root file that is a PC-KIMMO description or a transducer stands for a grammar with only that analyser.
    /// The outer `None` says that it is neither, and the inner one that it has errors.
    fn analyser(&self, sources: &mut Sources, root: &str, report: &mut Report) -> Option<Option<Morphology>> {
        if kimmo::take::is_description(sources, root) {
            return Some(kimmo::load::alone(sources, root, self.checks, report));
        }
        let read = may_be_transducer(sources, root).then(|| transducer::file::read_alone(sources, root, report))?;
        Some(read.ok()?.map(Morphology::of_analyser))
    }
}

/// A grammar's root file has a section with the version `(1.0)`.
fn may_be_transducer(sources: &mut Sources, root: &str) -> bool {
    !root.ends_with(".lfg") && sources.bytes(root).is_ok_and(|bytes| !Charset::decode(bytes, None).contains("(1.0)"))
}

impl Compiled {
    /// The bytes of the image. Equal sources give equal bytes.
    pub fn image(&self) -> &[u8] {
        &self.image
    }

    /// The warnings, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The probes in source order, if [`Compiler::with_probes`] asked for them.
    pub fn probes(&self) -> &[Probe] {
        &self.probes
    }

    /// The places of the schemata, if [`Compiler::with_origins`] asked for them.
    pub fn origins(&self) -> &Origins {
        &self.origins
    }

    /// The files on disk that it was compiled from.
    pub fn sources(&self) -> impl Iterator<Item = &Path> {
        self.sources.iter().map(PathBuf::as_path)
    }

    /// The grammar, ready to use without a file.
    pub fn grammar(&self) -> Grammar {
        Grammar::from_bytes(&self.image).expect("a fresh image is sound")
    }

    /// Writes the image under a temporary name and then renames it, so a failure leaves any old
    /// file whole, and a process that has the old one open is not disturbed.
    pub fn write(&self, path: impl AsRef<Path>) -> std::io::Result<()> {
        atomic::write(path.as_ref(), &self.image)
    }
}

impl std::fmt::Debug for Compiled {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Compiled").field("bytes", &self.image.len()).field("warnings", &self.warnings).finish()
    }
}
