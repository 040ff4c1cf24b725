//! Builds and runs the binaries of benches/src/bin/, each of which prints its tables.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::setup;
use crate::shell::{Workspace, cargo, command, items, run as execute, text};

const PACKAGE: &str = "chainage-benches";

pub fn run(arguments: &[&str]) -> Result<()> {
    let workspace = Workspace::load()?;
    let package = workspace.packages().find(|p| p["name"] == PACKAGE);
    let package = package.context("the workspace has no benchmarks")?;
    let binaries = items(&package["targets"]).filter(|target| target["kind"][0] == "bin");
    let known: BTreeMap<&str, &str> = binaries
        .map(|target| (text(&target["name"]), text(&target["src_path"])))
        .collect();
    let all: Vec<&str> = known.keys().copied().collect();

    let mut names = arguments.to_vec();
    names.retain(|&argument| argument != "--no-run");
    if names.is_empty() {
        names.clone_from(&all);
    }
    let mut source = String::new();
    for name in &names {
        let choices = all.join(", ");
        ensure!(all.contains(name), "no table {name}; there are: {choices}");
        source += &source_of(Path::new(known[name]))?;
    }

    // Only what the chosen tables name is built or fetched.
    let optional = items(&package["dependencies"]).filter(|used| used["optional"] == true);
    let features: Vec<&str> = optional
        .map(|used| text(&used["name"]))
        .filter(|name| source.contains(&format!("{}::", name.replace('-', "_"))))
        .collect();
    let mut build = cargo();
    build.args(["build", "--release", "-p", PACKAGE, "--no-default-features"]);
    build.args(["--features", &features.join(",")]);
    execute(build.args(names.iter().flat_map(|name| ["--bin", name])))?;
    prepare(&source)?;

    for name in names {
        let binary = workspace.target_directory().join("release").join(name);
        if arguments.contains(&"--no-run") {
            println!("{}", binary.display());
        } else {
            execute(&mut command(binary))?;
        }
    }
    Ok(())
}

fn prepare(source: &str) -> Result<()> {
    if source.contains("Coast::") {
        setup::coast()?;
    }
    if source.contains("peers::python") {
        let python = setup::python_peers()?;
        if source.contains("peers::python_with_chainage") {
            setup::python_package(&python)?;
        }
    }
    if source.contains("peers::npm") {
        setup::npm_peers()?;
    }
    if source.contains("peers::chainage") {
        execute(cargo().args(["build", "--release", "-p", "chainage-cli"]))?;
    }
    Ok(())
}

/// The text of NAME.rs, or of the files beside NAME/main.rs.
fn source_of(main: &Path) -> Result<String> {
    match main.parent() {
        Some(folder) if main.ends_with("main.rs") => fs::read_dir(folder)?
            .map(|entry| Ok(fs::read_to_string(entry?.path())?))
            .collect(),
        _ => Ok(fs::read_to_string(main)?),
    }
}
