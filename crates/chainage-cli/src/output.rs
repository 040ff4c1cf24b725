//! Writing files whole or not at all, and standard output until it closes.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use tempfile::NamedTempFile;

use crate::input::is_stream;

/// The file that a flag names, unless it means standard output.
pub fn file_of(target: Option<&Path>) -> Option<&Path> {
    target.filter(|target| !is_stream(target))
}

/// Writes to a file, or to standard output for none or `-`. See [`stage`].
pub fn write(target: Option<&Path>, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    stage(target, fill)?.commit()
}

/// Stages a report as JSON, if one is wanted.
pub fn report(target: Option<&Path>, report: &impl serde::Serialize) -> Result<Staged> {
    if target.is_none() {
        return Ok(Staged(None));
    }
    stage(target, |out| {
        serde_json::to_writer(&mut *out, report).map_err(io::Error::from)?;
        Ok(writeln!(out)?)
    })
}

/// Stages a picture, if one is wanted.
pub fn plot(target: Option<&Path>, draw: impl FnOnce() -> String) -> Result<Staged> {
    if target.is_none() {
        return Ok(Staged(None));
    }
    stage(target, |out| Ok(out.write_all(draw().as_bytes())?))
}

/// Refuses to write binary data to a terminal.
pub fn check_terminal(target: Option<&Path>, output: chainage_io::Output) -> Result<()> {
    if output.is_binary() && file_of(target).is_none() && io::stdout().is_terminal() {
        bail!("the output is binary and would garble the terminal; name a file with -o");
    }
    Ok(())
}

/// Refuses a report or a picture that would replace one of `others`, or each other.
pub fn check_distinct(written: &[Option<&Path>], others: &[&Path]) -> Result<()> {
    let files = others.iter().filter(|file| !is_stream(file));
    let mut taken: Vec<_> = files.map(|file| resolved(file)).collect();
    for &file in written.iter().flatten() {
        if taken.contains(&resolved(file)) && !is_device(file) {
            bail!(
                "{} is named twice, and would be overwritten",
                file.display()
            );
        }
        taken.push(resolved(file));
    }
    Ok(())
}

/// A complete file beside its target. Dropping it leaves the target as it was.
#[must_use]
pub struct Staged(Option<(NamedTempFile, PathBuf)>);

/// Writes a file under a temporary name, so that neither an error nor a kill harms an old one.
///
/// Standard output, devices and pipes are written at once; their closing early is no error.
pub fn stage(
    target: Option<&Path>,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<Staged> {
    let Some(target) = file_of(target) else {
        return stream(io::stdout().lock(), fill).context("cannot write to standard output");
    };
    let staged = if is_device(target) {
        let device = File::options().append(true).open(target);
        device.map_err(Into::into).and_then(|out| stream(out, fill))
    } else {
        stage_file(resolved(target), fill)
    };
    staged.with_context(|| format!("cannot write {}", target.display()))
}

/// Whether the target is no plain file that could be replaced. `/dev/stdout` may lead to one,
/// but the shell holds that open.
pub fn is_device(target: &Path) -> bool {
    let special = fs::metadata(target).is_ok_and(|found| !found.is_file());
    let standard = ["/dev/stdout", "/dev/stderr", "/dev/fd"];
    special || standard.iter().any(|name| target.starts_with(name))
}

fn stream(out: impl Write, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Staged> {
    match buffered(out, fill) {
        Err(error) if !is_closed_pipe(&error) => Err(error),
        _ => Ok(Staged(None)),
    }
}

fn buffered(out: impl Write, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    fill(&mut out)?;
    Ok(out.flush()?)
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref() {
        Some(chainage_io::Error::Write(cause)) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == ErrorKind::BrokenPipe)
}

fn stage_file(target: PathBuf, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Staged> {
    // A rename would ignore that the old file is read-only.
    let old = match File::options().append(true).open(&target) {
        Ok(old) => Some(old.metadata()?.permissions()),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error.into()),
    };
    let folder = target.parent().unwrap_or(Path::new("."));
    let create = |name: &Path| File::options().write(true).create_new(true).open(name);
    let mut builder = tempfile::Builder::new();
    let file = builder.prefix(".chainage-").make_in(folder, create)?;
    if let Some(permissions) = old {
        file.as_file().set_permissions(permissions)?;
    }
    buffered(file.as_file(), fill)?;
    Ok(Staged(Some((file, target))))
}

impl Staged {
    /// Waits until the bytes are on the disk, as for a file that replaces its only source.
    pub fn sync(&self) -> Result<()> {
        if let Some((file, target)) = &self.0 {
            let synced = file.as_file().sync_all();
            synced.with_context(|| format!("cannot write {}", target.display()))?;
        }
        Ok(())
    }

    /// Gives the file its name.
    pub fn commit(self) -> Result<()> {
        if let Some((file, target)) = self.0 {
            let renamed = file.persist(&target).map_err(|failure| failure.error);
            renamed.with_context(|| format!("cannot write {}", target.display()))?;
        }
        Ok(())
    }
}

/// The one name of a file that may not exist yet: absolute, and with links followed.
pub fn resolved(file: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut file = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
    for _ in 0..MOST_LINKS {
        match (fs::read_link(&file), file.parent()) {
            (Ok(link), Some(folder)) => file = folder.join(link),
            _ => break,
        }
    }
    match (file.parent().map(fs::canonicalize), file.file_name()) {
        (Some(Ok(folder)), Some(name)) => folder.join(name),
        _ => file,
    }
}

/// Refuses a name that promises a picture in another format.
pub fn check_plot_name(plot: Option<&Path>) -> Result<()> {
    let extension = plot.and_then(Path::extension).unwrap_or_default();
    let others = ["png", "jpg", "jpeg", "gif", "pdf", "webp"];
    if others
        .iter()
        .any(|other| extension.eq_ignore_ascii_case(other))
    {
        bail!("--plot draws SVG; give a name that ends in .svg");
    }
    Ok(())
}
