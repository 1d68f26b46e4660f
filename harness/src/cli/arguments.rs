//! The commands and their help.

use clap::{Parser, Subcommand};

use super::{ablate, check, compile, diff, eval, generate, init, list, merge, mutate, replay, run, serve};

const EXAMPLES: &str = "\
Examples:
  mergefuzz run                                  test every calculus for 20 s
  mergefuzz run rules.ott                        test your own calculus
  mergefuzz run tdos --fault beta-uncast         plant a fault and find it
  mergefuzz eval tdos -e '1 ,, True : Int'       type and run a term
  mergefuzz ablate tdos                          see which premises are needed

Exit status:
  0 all held   1 a counterexample   2 bad usage or input   3 no verdict   130, 143 a signal";

/// Tries to break the theorems of calculi with intersection types and a merge operator.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES, arg_required_else_help = true, max_term_width = 110)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a campaign: generate terms, check them, shrink and keep what fails
    #[command(after_help = "Examples:
  mergefuzz run tdos --cases 1000000
  mergefuzz run rules.ott --watch
  mergefuzz run applicative --as-printed
  mergefuzz run tdos --exhaustive 10
  mergefuzz run --time 8h --out night --resume --known findings")]
    Run(run::Run),
    /// Check the properties on given terms
    #[command(after_help = "Example:\n  mergefuzz check tdos --fault merge-unchecked -e '0 ,, 1 : Int'")]
    Check(check::Check),
    /// Print the type and the result of given terms
    #[command(after_help = "Examples:
  mergefuzz eval tdos --trace -e '(\\x. x : Int -> Int) (1 ,, True)'
  mergefuzz eval tdos --derivation --latex -e '1 : Int & Int'
  mergefuzz eval dunfield --dot -e '(1 ,, (\\x. x)) 2'")]
    Eval(eval::Eval),
    /// Minimize a given counterexample, and keep it as a finding
    #[command(
        after_help = "Example:\n  mergefuzz shrink tdos --fault and-swapped -e '(\\x. x : Int & Bool -> Int & Bool) (True ,, 7)'"
    )]
    Shrink(check::Shrink),
    /// Print well-typed terms
    #[command(
        after_help = "Examples:\n  mergefuzz gen tdos --cases 5 --seed 1 --size 30\n  mergefuzz gen tdos --exhaustive 3"
    )]
    Gen(generate::Generate),
    /// Run stored findings again
    #[command(after_help = "Example:\n  mergefuzz replay findings")]
    Replay(replay::Replay),
    /// Drop each rule and side condition in turn, and show what breaks
    #[command(after_help = "Example:\n  mergefuzz ablate tdos --only TREDUCE-ARROW")]
    Ablate(ablate::Ablate),
    /// Make each small slip in each rule of an Ott file, and show which a run would not notice
    #[command(after_help = "Examples:
  mergefuzz mutate stlc
  mergefuzz mutate rules.ott --only Step_beta --verbose
  mergefuzz mutate polymorphic --sample 100 --time 1s --json")]
    Mutate(mutate::Mutate),
    /// Test another implementation against ours, or see what an edit of an Ott file changes
    #[command(after_help = "Examples:
  mergefuzz diff tdos --against 'python3 interpreter.py' --omit fix
  mergefuzz diff tdos --template 'racket main.rkt {}' --accepts-more
  mergefuzz diff old.ott --with new.ott")]
    Diff(diff::Diff),
    /// Answer the requests of `diff` on standard input, as the other implementation
    #[command(
        after_help = "Example:\n  mergefuzz diff tdos --against 'mergefuzz serve tdos --fault literal-zeroed'"
    )]
    Serve(serve::Serve),
    /// Compile terms of `bidirectional` to MiniJS or JavaScript
    #[command(after_help = "Example:\n  mergefuzz compile --to js -e '1 ,, True : Int' | node")]
    Compile(compile::Compile),
    /// Merge campaigns or shards into one report: HTML, JUnit, Markdown and JSON
    #[command(after_help = "Example:\n  mergefuzz report night/shard-* --out night/merged")]
    Report(merge::Merge),
    /// List the calculi, or one's properties, rules, side conditions and faults
    #[command(after_help = "Example:\n  mergefuzz list tdos")]
    List(list::List),
    /// Write a first theorems file for your Ott files, or copy out a shipped calculus
    #[command(
        after_help = "Examples:\n  mergefuzz init rules.ott reduction.ott\n  mergefuzz init --from stlc"
    )]
    Init(init::Init),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(mergefuzz completions bash)")]
    Completions { shell: clap_complete::Shell },
}
