//! The project's chores: `cargo xtask`.

mod bench;
mod install;
mod layers;
mod setup;
mod shell;

use anyhow::{Result, bail};

const USAGE: &str = "\
usage: cargo xtask TASK

  bench [NAME...]           print the benchmark tables, or those of benches/src/bin/NAME.rs
  bench --no-run [NAME...]  only build them, and fetch their data and peers
  data                      download the coast data into target/bench/
  install-check             install the last commit in every way that the manual offers
  install-check PART...     only some of them: cli, package, layers, python
  layers                    check that the crates' dependencies point only downwards";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match arguments[..] {
        ["bench", ref rest @ ..] => bench::run(rest),
        ["data"] => setup::coast(),
        ["install-check", ref parts @ ..] => install::check(parts),
        ["layers"] => layers::check(),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("no such task: {}\n\n{USAGE}", arguments.join(" ")),
    }
}
