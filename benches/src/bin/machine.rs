//! What the other tables were measured on.

use std::process::Command;

use chainage_benches::{Table, peers};

fn main() -> anyhow::Result<()> {
    let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(": "))
        .map_or(std::env::consts::ARCH, |(_, model)| model);
    let threads = rayon::current_num_threads().to_string();
    let compiler = peers::output(Command::new("rustc").arg("--version"))?;

    let mut table = Table::new("Machine", ["processor", "threads", "compiler"]);
    table.row([model, &threads, compiler.trim()]);
    table.print();
    Ok(())
}
