//! Tests checkpoints, shards, `merge` and the script that submits shards to the Slurm scheduler.
//!
//! A *survey*, or *job*, is a command that asks a question about every start in a range. A
//! *checkpoint* is a file in which a job saves its progress, so that the job can resume later. A
//! *shard* is a part of the range that runs as a separate process. `collatz merge` combines the
//! checkpoints of all the shards into one answer.

use std::collections::HashSet;
use std::fs;

use serde_json::Value;

use crate::shell::{Shell, wait_until};

/// Short jobs that cover each command that has checkpoints, under several rules.
const JOBS: [&str; 21] = [
    "histogram -50 40000 --until one",
    "histogram 1 300 -a 5 --max-steps 60 --until one",
    "longest 77032 900000",
    "longest 1 3 --shortcut",
    "highest -99 200000",
    "records 3e6 --by total",
    "records 3e6 --by stopping",
    "records 3e6 --by peak",
    "verify -3e6 3e6",
    "records 3e5 --by class",
    "records 999 --by class -b -1 --until one",
    "records 9000 --rule n/2,7n+1,n/2,7n-1 --by stopping",
    "records 900 -a 5 --max-value 1e30 --by peak",
    "longest -99 9000 --rule 3k->2k,3k+1->4k+1,3k+2->halt",
    "histogram -50 90000 -b 5 --until repeat --max-steps 99",
    "longest 9e4 --until below-start",
    "records 9e4 -b 5 --until repeat",
    "records 9e4 --by peak --until below-start",
    "records 9e4 --by class --until below-start",
    "cycles -9e4 9e4 -b 5",
    "cycles -99 900 -a 5 --max-steps 99 --max-value 1e9 --count",
];

/// Returns the first start that the checkpoint `c.json` does not cover yet. Returns `None` if the
/// file does not exist.
fn next_start(shell: &Shell) -> Option<String> {
    let text = fs::read_to_string(shell.path("c.json")).ok()?;
    let checkpoint =
        serde_json::from_str::<Value>(&text).expect("a checkpoint is never half written");
    Some(checkpoint["next"].as_str()?.to_owned())
}

/// Waits until a run has saved `count` more checkpoints with different contents.
fn wait_for_saves(shell: &Shell, count: usize) {
    let mut seen = HashSet::from([next_start(shell)]);
    wait_until(|| seen.insert(next_start(shell)) && seen.len() > count);
}

#[test]
fn merged_shards_print_exactly_what_one_run_prints() {
    for (job, format) in JOBS.into_iter().zip(["text", "csv", "json"].into_iter().cycle()) {
        let shell = Shell::new();
        for index in 1..=5 {
            assert_eq!(
                shell.run(&format!("{job} --shard {index}/5 --checkpoint {index}.json")).ok(),
                ""
            );
        }
        let merged =
            shell.run(&format!("merge 4.json 1.json 5.json 3.json 2.json --format {format}"));
        assert_eq!(merged, shell.run(&format!("{job} --format {format}")), "{job}");
        assert_eq!(merged.status, Some(0));
    }
}

#[test]
fn a_run_killed_at_many_points_prints_what_an_unbroken_one_does() {
    for job in [
        "histogram -9 1e7 --until one",
        "longest 1e9 1.01e9",
        "highest 1 4e7",
        "records 4e7",
        "cycles 1e7 -b 5 --count",
        "verify -5e8 5e8",
    ] {
        // The job is killed up to 12 times, each time just after it has saved some progress. The
        // 13th run may finish. The number of threads changes from run to run.
        let (shell, mut kills) = (Shell::new(), 0);
        let resumed = loop {
            let (before, threads) = (next_start(&shell), 1 + kills % 3);
            let every = if kills < 12 { "0.001" } else { "30" };
            let mut child = shell.spawn(&format!(
                "{job} --checkpoint c.json --checkpoint-every {every} --threads {threads}"
            ));
            if kills == 12 {
                break child.finish();
            }
            wait_until(|| next_start(&shell) != before || child.has_exited());
            let run = child.kill();
            if run.status == Some(0) {
                break run;
            }
            kills += 1;
        };
        assert!(kills > 0, "{job} was never interrupted");
        let unbroken = shell.run(job);
        assert_eq!(resumed, unbroken, "{job}");
        assert_eq!(shell.run(&format!("{job} --checkpoint c.json")), unbroken, "{job}");
    }
}

#[cfg(unix)]
#[test]
fn a_signal_saves_the_progress() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        let shell = Shell::new();
        let child = shell.spawn("records 2^60 --checkpoint c.json --checkpoint-every 9999");
        // A printed record shows that the job has made progress. That progress is not saved yet,
        // because the interval between saves is 9999 seconds.
        wait_until(|| !child.output().is_empty());
        assert_eq!(next_start(&shell).unwrap(), "1");
        child.signal(signal);
        child.finish().fails(-signal, "the same command resumes");
        assert_ne!(next_start(&shell).unwrap(), "1");
    }
}

#[cfg(unix)]
#[test]
fn a_signal_that_the_parent_ignores_stays_ignored() {
    let shell = Shell::new();
    let child = shell.spawn_script(
        "trap '' HUP INT; exec \"$0\" histogram 2^60 --checkpoint c.json --checkpoint-every 0",
    );
    wait_until(|| next_start(&shell).is_some());
    child.signal(libc::SIGHUP);
    child.signal(libc::SIGINT);
    wait_for_saves(&shell, 5);
    child.signal(libc::SIGTERM);
    child.finish().fails(-libc::SIGTERM, "interrupted");
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_exhausts_the_memory_saves_and_says_how_to_resume() {
    // The trajectory of 2 ends at once. In the trajectory of 3, each odd step makes the term half a
    // megabyte longer.
    let job = "highest 2 3 -a 2^4e6 --max-steps 1e9 --threads 1 --checkpoint c.json";
    let shell = Shell::new();
    // By default glibc reserves 64 MB for each thread. That could use up the limit of 100 MB before
    // the job begins, so `MALLOC_ARENA_MAX=1` turns it off.
    let run = shell.script(&format!("ulimit -v 100000; MALLOC_ARENA_MAX=1 collatz {job}"));
    run.fails(1, "out of memory; the same command resumes");
    assert!(next_start(&shell).is_some());
}

#[test]
fn a_closed_pipe_saves_and_says_that_the_job_is_unfinished() {
    let shell = Shell::new();
    let run = shell.spawn_with_closed_output("records 2^60 --checkpoint c.json").finish();
    assert!(run.status == Some(0) && run.err.contains("the job is unfinished"), "{run:?}");
    assert_ne!(next_start(&shell).unwrap(), "1");
}

#[test]
fn slow_starts_are_saved_a_few_at_a_time() {
    for job in
        ["histogram 7 1e5 -a 5 --max-steps 1e6 --until one", "highest 2^120 2^120+2^40 --shard 5/8"]
    {
        let shell = Shell::new();
        let child = shell.spawn(&format!("{job} --checkpoint c.json --checkpoint-every 0"));
        wait_for_saves(&shell, 6);
        assert_ne!(child.kill().status, Some(0), "{job}");
    }
}

#[test]
fn a_checkpoint_in_use_is_refused_across_its_saves() {
    let shell = Shell::new();
    let job = "histogram 1 2^60 --threads 1 --checkpoint c.json --checkpoint-every 0";
    let _owner = shell.spawn(job);
    wait_until(|| next_start(&shell).is_some());
    for _ in 0..10 {
        shell.run(job).fails(2, "in use by another run");
    }
}

#[test]
fn a_checkpoint_that_does_not_fit_is_refused_and_untouched() {
    let shell = Shell::new();
    shell.run("longest 1 1000 --checkpoint c.json").ok();
    let good = shell.read("c.json");
    let cases = [
        // 871 is the answer that the checkpoint holds.
        (good.replace("871", "872"), "longest 1 1000", "checksum"),
        (good[..good.len() / 2].to_owned(), "longest 1 1000", "damaged"),
        (String::new(), "longest 1 1000", "damaged"),
        ("[27]".to_owned(), "longest 1 1000", "not a checkpoint"),
        (good.replace("\"version\":3", "\"version\":4"), "longest 1 1000", "newer format"),
        (good.clone(), "longest 1 1001", "`collatz longest 1 1000 --checkpoint c.json`"),
        (good.clone(), "highest 1 1000", "another job"),
        (good.clone(), "longest 1 1000 --until repeat", "another job"),
        (good.clone(), "longest 1 1000 --shortcut", "another job"),
        (good.clone(), "longest 1 1000 --max-steps 999", "another job"),
        (good.clone(), "longest 1 1000 --max-value 1e9", "another job"),
        (good.clone(), "longest 1 1000 --shard 1/2", "another job"),
    ];
    for (contents, job, cause) in cases {
        shell.write("c.json", &contents);
        assert_eq!(shell.run(&format!("{job} --checkpoint c.json")).fails(2, cause).out, "");
        assert_eq!(shell.read("c.json"), contents);
    }
    // The same job is accepted even if it is written differently.
    assert_eq!(shell.run("longest 1e3 1 -a 3 --checkpoint c.json").ok(), "871: 178\n");
}

#[cfg(unix)]
#[test]
fn a_failing_write_loses_neither_the_last_save_nor_the_answer() {
    let (shell, job) = (Shell::new(), "histogram 1 1e6");
    // `ulimit -f 1` limits each file to one block. The first checkpoint fits that limit, but a
    // checkpoint with all the counts does not.
    let limited = |flags: &str| {
        shell.script(&format!("ulimit -f 1; collatz {job} --checkpoint c.json {flags}"))
    };
    let expected = shell.run(job).ok();
    assert_eq!(limited("").fails(1, "cannot write the checkpoint").out, expected);
    limited("--checkpoint-every 0").fails(1, "cannot write the checkpoint");
    assert_eq!(shell.files(), 1);
    assert_eq!(shell.run(&format!("{job} --checkpoint c.json")).ok(), expected);
    shell.run("verify 1 2^60 --checkpoint no/c.json").fails(1, "cannot write the checkpoint");
}

#[test]
fn merge_refuses_an_imperfect_set_and_names_the_shards_to_run_again() {
    let shell = Shell::new();
    for index in 1..=3 {
        shell.run(&format!("longest 1 99 --shard {index}/3 --checkpoint {index}")).ok();
    }
    shell.run("longest 1 98 --shard 2/3 --checkpoint foreign").ok();
    shell.run("longest 1 99 --shard 2/9 --checkpoint finer").ok();
    shell.write("torn", "{");
    let cases = [
        // Each case has the files to merge, the cause of the error, and the shards to run again.
        ("1 3", "missing: 2/3", "2/3"),
        ("2", "missing: 1/3, 3/3", "1/3, 3/3"),
        ("foreign 1 3", "foreign: it is from another job", "2/3"),
        ("1 finer 3", "finer: it is from another job", "2/3"),
        ("1 torn 3", "torn: it is damaged", "2/3"),
        ("1 2 absent", "absent: it cannot be opened", "3/3"),
        ("finer", "missing", "1/9, 3/9 to 9/9"),
    ];
    for (files, cause, again) in cases {
        let run = shell.run(&format!("merge {files} --format csv")).fails(2, cause);
        assert!(
            run.out.is_empty() && run.err.contains(&format!("to run again: {again}\n")),
            "{run:?}"
        );
        assert!(run.err.contains("`collatz longest 1 99 --shard I/"), "{run:?}");
    }
    shell.run("merge 1 2 3 2").fails(2, "shard 2/3 is repeated");
    shell.run("merge torn").fails(2, "damaged");

    let child = shell.spawn("verify 1 2^60 --shard 2/2 --checkpoint c.json");
    wait_until(|| next_start(&shell).is_some());
    child.kill();
    shell.run("merge c.json").fails(2, "shard 2/2 is unfinished");
}

#[test]
fn the_command_that_merge_prints_runs_the_missing_shard() {
    let shell = Shell::new();
    let job = "longest 2^300 2^300+99 --max-value 2^400";
    shell.run(&format!("{job} --shard 1/2 --checkpoint 1")).ok();
    let advice = shell.run("merge 1").fails(2, "to run a shard, type `collatz ").err;
    let command = advice.rsplit('`').nth(1).unwrap().strip_prefix("collatz ").unwrap();
    shell.run(&command.replace("I/2", "2/2").replace("FILE", "2")).ok();
    assert_eq!(shell.run("merge 1 2"), shell.run(job));
}

#[test]
fn a_file_that_cannot_be_read_is_not_called_damaged() {
    let shell = Shell::new();
    fs::create_dir(shell.path("folder")).unwrap();
    let run = shell.run("merge folder").fails(2, "it may hold a finished shard");
    assert!(!run.err.contains("damaged"), "{run:?}");
}

#[test]
fn a_checkpoint_of_records_serves_any_lower_bound() {
    let shell = Shell::new();
    assert_eq!(shell.run("records 60 99 --checkpoint c.json").ok(), "73: 115\n97: 118\n");
    assert_eq!(shell.run("records 99 --checkpoint c.json"), shell.run("records 99"));
    shell.run("records 60 99 --shard 1/1 --checkpoint 1").fails(2, "give HI alone");
}

#[test]
fn a_dry_run_prints_the_survey_and_writes_nothing() {
    let shell = Shell::new();
    let run = shell.run("longest 1e30 -a 5 --shard 1/9 --checkpoint c.json --dry-run");
    let survey = format!("longest 1 {} -p 2 -a 5 -b 1", 10u128.pow(30));
    assert_eq!((run.ok(), shell.files()), (format!("collatz {survey}\n"), 0));
}

#[cfg(unix)]
#[test]
fn the_slurm_script_submits_only_a_survey_that_can_run() {
    let shell = Shell::new();
    // This stand-in for sbatch logs its first argument and prints a job number.
    shell.write("sbatch", "#!/bin/sh\necho \"$1\" >> submitted\necho 7\n");
    shell.script("chmod +x sbatch; ln -s \"$0\" collatz").ok();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/slurm/submit.sh");
    let submit = |words| {
        shell.script(&format!(
            "CDPATH=$PWD/elsewhere PATH=\"$PWD:$PATH\" bash '{script}' run {words}"
        ))
    };
    for mistake in [
        "4 verfy 1 99",
        "4 verify 1 2^^50",
        "4 verify 1 99 -a 5",
        "4 verify 1 99 --format cvs",
        "4 verify 1 99 --threads 8",
        "4 verify 1 99 --checkpoint c.json",
        "4 verify --help",
        "4 range 1 99",
        "4 records 9 99",
        "0 verify 1 99",
    ] {
        submit(mistake).fails(2, "nothing was submitted");
        assert!(!shell.path("run").exists(), "{mistake}");
    }
    submit("1e2 verify 1 99").fails(2, "in digits");
    shell.script("mkdir run; echo mine > run/survey.txt").ok();
    submit("4 verify 1 99").fails(2, "did not write");
    shell.script("grep -qx mine run/survey.txt && rm -r run; mkdir -p elsewhere/run").ok();
    submit("4 verify -2^50 2^50 --format csv").ok();
    assert_eq!(shell.read("run/submitted"), "--parsable\n--dependency=afterany:7\n");
}

/// Returns a temporary folder with copies of the files that a release wrote in the given
/// `version` of the format. Those files must never change.
fn with_fixtures(version: u8) -> Shell {
    let (shell, root) = (Shell::new(), env!("CARGO_MANIFEST_DIR"));
    for entry in fs::read_dir(format!("{root}/tests/cli/fixtures/v{version}")).unwrap() {
        let entry = entry.unwrap();
        shell.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    shell
}

/// Checks that the unfinished checkpoint `name` gives the output of `job`, when it is resumed by the
/// command that a refusal suggests.
#[track_caller]
fn check_resumes(shell: &Shell, name: &str, job: &str) {
    shell.run(&format!("merge {name}.json")).fails(2, "unfinished");
    let refusal = shell.run(&format!("verify 9 --checkpoint {name}.json")).fails(2, "another job");
    let command = refusal.err.rsplit('`').nth(1).unwrap().replace(", ", ",").replace('\'', "");
    let expected = shell.run(job).ok();
    assert_eq!(shell.run(command.strip_prefix("collatz ").unwrap()).ok(), expected, "{command}");
    assert!(shell.read(&format!("{name}.json")).contains("\"version\":3"));
    assert_eq!(shell.run(&format!("{job} --checkpoint {name}.json")).ok(), expected, "{job}");
}

#[test]
fn an_old_checkpoint_needs_its_limit_and_target_typed_out() {
    let cases = [
        (1, "histogram -9 2e6 --checkpoint histogram.json", "2000000 --until one --checkpoint"),
        (2, "histogram -9 2e5 -a 5 --max-steps 50 --checkpoint endings.json", "--until one"),
        (3, "cycles -99 2e7 -b 5 --checkpoint cycles.json", "--max-steps 1000 --checkpoint"),
    ];
    for (version, words, flags) in cases {
        assert_eq!(with_fixtures(version).run(words).fails(2, flags).out, "");
    }
}

/// Release 1.3.0 wrote this checkpoint for `longest -5 -1 --rule n+1`. It stopped each start at 0.
#[test]
fn a_checkpoint_that_stopped_at_zero_is_computed_again() {
    let shell = with_fixtures(2);
    assert_eq!(shell.run("merge through-zero.json").ok(), "-5: 6\n");
    let job = "longest -5 -1 --rule k->k+1 --max-steps 1000 --checkpoint through-zero.json";
    assert_eq!(shell.run(job).ok(), "-5: 6\n");
    let merged = shell.run("merge through-zero.json");
    assert_eq!((&*merged.out, &*merged.err), ("-5: 6\n", ""));
}

#[test]
fn version_3_files_still_resume_and_merge() {
    let shell = with_fixtures(3);
    let unfinished = [
        ("histogram", "histogram -9 2e7 -b 5 --until repeat --max-steps 300"),
        ("records-repeat", "records 2e7 -b 5 --until repeat --max-steps 1000"),
        ("records-peak", "records 2e7 --by peak --until below-start"),
        ("cycles", "cycles -99 2e7 -b 5 --max-steps 1000"),
    ];
    for (name, job) in unfinished {
        check_resumes(&shell, name, job);
    }
    assert_eq!(
        shell.run("merge cycle-counts-2.json cycle-counts-1.json"),
        shell.run("cycles -99 99 -a 5 --max-steps 99 --max-value 1e9 --count")
    );
}

#[test]
fn version_2_files_still_resume_and_merge() {
    let shell = with_fixtures(2);
    let unfinished = [
        (
            "halting",
            "highest -99 4e5 --rule 3k->5k+6,3k+1->5k+9,3k+2->halt --max-steps 9 --max-value 1e6 --until one",
        ),
        ("endings", "histogram -9 2e5 -a 5 --max-steps 50 --until one"),
        ("records-rule", "records 2e5 --by total -b -1 --shortcut --max-steps 1000"),
        ("records-class", "records 2e7 --by class"),
    ];
    for (name, job) in unfinished {
        check_resumes(&shell, name, job);
    }
    assert_eq!(
        shell.run("merge limited-2.json limited-1.json"),
        shell.run("records 999 --by stopping --max-steps 99")
    );
}

#[test]
fn version_1_files_still_resume_and_merge() {
    let shell = with_fixtures(1);
    let unfinished = [
        ("histogram", "histogram -9 2e6 --until one"),
        ("longest", "longest 1 2e5 --shortcut"),
        ("highest", "highest -9 20000 -a 5 --max-steps 50"),
        ("records-total", "records 2e7 --by total"),
        ("records-stopping", "records 2e8 --by stopping"),
        ("records-peak", "records 2e8 --by peak"),
    ];
    for (name, job) in unfinished {
        check_resumes(&shell, name, job);
    }
    assert_eq!(
        shell.run("merge verify-2.json verify-1.json").ok(),
        "-1000 to 1000: exceptions 0 -1 -5 -17 (2001 walked)\n"
    );
    assert_eq!(shell.run("step --state state.txt").ok(), "82 → 41\n");
}

/// Starts a run whose output goes to a pipe that is already full, and waits for its checkpoint.
/// Returns the run, and the end of the pipe that is never read.
#[cfg(target_os = "linux")]
fn run_into_a_full_pipe(
    shell: &Shell,
    redirection: &str,
) -> (crate::shell::Process, std::fs::File) {
    shell.script("mkfifo pipe").ok();
    let pipe = std::fs::File::options().read(true).write(true).open(shell.path("pipe")).unwrap();
    shell.script("dd if=/dev/zero of=pipe oflag=nonblock bs=512 || true").ok();
    let run = shell.spawn_script(&format!(
        "exec \"$0\" records 2^60 --checkpoint c.json --checkpoint-every 1e6 {redirection}"
    ));
    wait_until(|| shell.path("c.json").exists());
    // This gives the run time to find some records and to block. The tests pass either way.
    std::thread::sleep(std::time::Duration::from_millis(700));
    (run, pipe)
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_saves_a_run_whose_output_is_blocked() {
    let shell = Shell::new();
    let (run, _pipe) = run_into_a_full_pipe(&shell, "> pipe");
    run.signal(libc::SIGTERM);
    run.finish().fails(-libc::SIGTERM, "the same command resumes from c.json");
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_ends_a_run_that_cannot_even_print_its_error() {
    let shell = Shell::new();
    let (run, _pipe) = run_into_a_full_pipe(&shell, "> pipe 2> pipe");
    run.signal(libc::SIGTERM);
    assert_eq!(run.finish().status, Some(-libc::SIGTERM));
}

/// A small library makes each sync slow once the file `slow` exists, and creates the file `syncing`.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn only_a_second_interrupt_cuts_a_slow_save_short() {
    for (signal, seconds, is_saved) in [(libc::SIGTERM, 2, true), (libc::SIGINT, 999, false)] {
        let shell = Shell::new();
        let source = format!(
            "#include <fcntl.h>\n#include <unistd.h>\nint fsync(int file) {{
                if (unlink(\"slow\") == 0 && creat(\"syncing\", 0600) >= 0)
                    for (unsigned left = {seconds}; left > 0;) left = sleep(left);
                return 0;
            }}"
        );
        shell.write("slow.c", source);
        let run = shell.spawn_script(
            "cc -shared -fPIC slow.c -o slow.so && LD_PRELOAD=$PWD/slow.so \
             exec \"$0\" records 2^60 --checkpoint c.json --checkpoint-every 9999",
        );
        wait_until(|| !run.output().is_empty());
        shell.write("slow", "");
        run.signal(signal);
        wait_until(|| shell.path("syncing").exists());
        run.signal(signal);
        assert_eq!(run.finish().status, Some(-signal));
        assert_eq!(next_start(&shell).unwrap() != "1", is_saved);
    }
}

#[test]
fn merge_asks_for_more_shards_if_one_has_too_many_cycles() {
    let shell = Shell::new();
    shell.run("cycles 1e6 -p 1 --shard 1/2 --checkpoint c.json").fails(1, "at the limit");
    shell.run("merge c.json").fails(2, "more shards");
}
