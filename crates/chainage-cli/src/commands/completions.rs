use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

use crate::{Cli, Status, output};

#[derive(clap::Args)]
#[command(help_template = super::help("
  source <(chainage completions bash)
  chainage completions fish > ~/.config/fish/completions/chainage.fish"))]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: &Args) -> Result<Status> {
    // The generator panics if it cannot write, as into a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "chainage", &mut script);
    output::write(None, |out| Ok(out.write_all(&script)?))?;
    Ok(Status::Done)
}
