//! Tests what all commands share: the help, usage errors, failures to write, and lack of memory.

use crate::shell::{Shell, collatz};

/// Returns the full names of the subcommands that the help of `parent` lists, except `help`. For
/// example, "plot" gives "plot tree" among others. An empty `parent` means `collatz` itself.
fn commands(parent: &str) -> Vec<String> {
    let help = collatz(&format!("{parent} --help")).ok();
    let listed = help
        .lines()
        .skip_while(|&line| line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    names
        .filter(|&name| name != "help")
        .map(|name| format!("{parent} {name}").trim().to_owned())
        .collect()
}

#[test]
fn every_command_has_an_example_in_its_help() {
    let all = [commands(""), commands("plot")].concat();
    assert_eq!(all.len(), 22);
    for command in all {
        assert!(
            collatz(&format!("{command} --help")).ok().contains(&format!("\n  collatz {command} ")),
            "{command}"
        );
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(collatz(&format!("completions {shell}")).ok().contains("checkpoint-every"));
    }
}

#[test]
fn bad_usage_gets_status_2_and_its_cause() {
    let cases = [
        ("steps 2.5", "not an integer"),
        ("steps 9^9^9^9", "2^32 bits"),
        ("steps 1 -p 0", "p must not be 0"),
        ("steps 1 -a 0", "a must not be 0"),
        ("steps 1 -p 5 --shortcut", "cannot be used with"),
        ("steps 1 --max-steps -1", "from 0 to"),
        ("steps 1 --threads 0", "from 1 to"),
        ("steps 1 --column 2", "--file"),
        ("steps --column 0", "count from 1"),
        ("tree 1", "--depth"),
        ("tree 1 --depth 1e9", "from 0 to 10000"),
        ("records 0", "at least 1"),
        ("records -9 0", "at least 1"),
        ("longest -5", "give both bounds"),
        ("steps 2.5*10²^2", "add parentheses"),
        ("verify 1 9 --shard 1/2", "--checkpoint"),
        ("verify 1 9 --checkpoint c --shard 0/2", "from 1 to 2"),
        ("verify 1 9 --checkpoint c --checkpoint-every -1", "not negative"),
    ];
    for (words, cause) in cases {
        assert_eq!(collatz(words).fails(2, cause).out, "");
    }
}

#[test]
fn a_first_guess_gets_an_error_that_names_a_working_command() {
    let cases = [
        ("27", "steps 27"),
        ("-17", "sequence -17"),
        ("step 27", "steps 27"),
        ("sequence -1/7", "sequence -1 -b 7"),
        ("steps 10/-6", "sequence -5 -b 3"),
    ];
    for (guess, command) in cases {
        collatz(guess).fails(2, &format!("`collatz {command}`"));
        collatz(command).ok();
    }
    for guess in ["steps 27 --json", "--json steps 27", "longest 1 9 --json"] {
        collatz(guess).fails(2, "`--format json`");
    }
    collatz("tree 1 --depth 3 --dot").fails(2, "`--format dot`");
    // For a fraction with an odd denominator d, the error suggests `-b d`, because the numerators
    // follow the rule 3n+d. An even denominator has no such rule.
    assert!(!collatz("sequence 1/2").fails(2, "not an integer").err.contains("-b"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_lack_of_memory_is_an_error_after_the_earlier_results() {
    // The limit is about 400 MB, and the number 2^4e9 alone takes 500 MB.
    let limited = |script| Shell::new().script(&format!("ulimit -v 400000; {script}"));
    limited("collatz steps 2^4e9").fails(1, "error: out of memory");
    let run = limited("printf '27\\n2^4e9\\n' | collatz steps").fails(1, "error: out of memory");
    assert_eq!(run.out, "27: 111\n");
}

#[cfg(target_os = "linux")]
#[test]
fn an_oversized_file_is_refused_within_a_gigabyte_of_memory() {
    let cases = [
        ("collatz steps < <(tr '\\0' 7 < /dev/zero)", "longer than the limit of 200 MB"),
        ("collatz step --state big", "big is damaged"),
        ("collatz merge big", "big"),
        ("collatz longest 9 --checkpoint big", "big"),
    ];
    for (command, cause) in cases {
        let shell = Shell::new();
        // The file is sparse, so it takes no room on the disk.
        shell.script(&format!("truncate -s 3G big; ulimit -v 1000000; {command}")).fails(2, cause);
        assert_eq!(shell.path("big").metadata().unwrap().len(), 3 << 30);
    }
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_ends_endless_output_quietly() {
    let cases = [
        ("sequence 27 --until never", "27"),
        ("tree 1 --depth 200 --format csv", "value,depth,parent,closes_cycle"),
        ("tree 1 --depth 200", "1"),
        ("range 1 2^100", "1: 0"),
        ("records 2^100", "1: 0"),
    ];
    for (words, first) in cases {
        let run = Shell::new().script(&format!("collatz {words} | head -n 1"));
        assert_eq!((run.status, run.out.trim(), &*run.err), (Some(0), first, ""));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_without_a_backtrace() {
    let shell = Shell::new();
    for words in ["steps 27", "steps 7 -a 5", "range 1 1e9", "completions bash", "--help"] {
        shell.script(&format!("collatz {words} > /dev/full")).fails(1, "No space left");
    }
    shell
        .script("ln -s /dev/full p.png; collatz plot trajectory 27 -o p.png")
        .fails(1, "No space left");
    assert_eq!(shell.script("collatz steps 7 -a 5 2> /dev/full").status, Some(0));
}

#[cfg(target_os = "linux")]
#[test]
fn a_failure_to_start_threads_suggests_fewer() {
    // The stacks of 5000 threads do not fit this limit on memory.
    let run = |words: &str| {
        Shell::new().script(&format!("ulimit -v 1000000; RAYON_NUM_THREADS=5000 collatz {words}"))
    };
    run("longest 1e7")
        .fails(1, "cannot start a thread for each core; ask for fewer with --threads");
    run("longest 1e7 --threads 1000").fails(1, "ask for fewer with --threads");
    assert_eq!(run("longest 1e7 --threads 1").ok(), "8400511: 685\n");
    assert_eq!(run("longest 100").ok(), "97: 118\n");
}

#[test]
fn a_range_with_dots_and_an_unknown_flag_get_advice_that_helps() {
    for words in ["records 1..1000000", "verify 1..=1000000", "plot steps 1..1000000 -o a.svg"] {
        collatz(words).fails(2, "as in `1 1000000`; both are included");
    }
    collatz("steps 1..9").fails(2, "collatz range LO HI");
    assert!(!collatz("steps 27 --colour").fails(2, "--colour").err.contains("-- --colour"));
    collatz("steps 27 --peek").fails(2, "--peak");
}
