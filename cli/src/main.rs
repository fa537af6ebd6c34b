use clap::Parser;

fn main() -> std::process::ExitCode {
    lcdctl::run(lcdctl::Args::parse())
}
