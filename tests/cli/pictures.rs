//! Tests `collatz plot`, mostly by reading the SVG that it writes.
//!
//! The *peak* is the term of greatest magnitude. A *coral* is a picture that draws many
//! trajectories as one branching shape.

use std::fs::File;
use std::io::BufReader;

use itertools::Itertools;

use crate::shell::Shell;

/// Runs `collatz plot` with the arguments in `words`, and returns the text of the SVG file.
fn svg(words: &str) -> String {
    let shell = Shell::new();
    shell.run(&format!("plot {words} -o picture.svg")).ok();
    shell.read("picture.svg")
}

#[test]
fn each_picture_has_a_title_axes_and_a_legend() {
    let cases: [(&str, &[&str]); 7] = [
        (
            "trajectory 27",
            &["The trajectory of 27 under 3n+1", "step", "term", "27 (111 steps)", "8,000"],
        ),
        (
            "trajectory 10^400 -17 --log",
            &["magnitude of the term (log scale)", "10⁴⁰⁰", "-17 (18 steps, into a cycle)"],
        ),
        ("trajectory 10^400+1", &["term (in units of 10³⁹⁸)", "300"]),
        (
            "steps 1 100 --shortcut",
            &[
                "Total stopping times from 1 to 100 under (3n+1)/2",
                "start",
                "steps to 1",
                "one start",
            ],
        ),
        ("steps 2^70 2^70+9999", &["start, counted from 2^70", "1 start in a cell"]),
        ("peaks 1 500", &["peak (log scale)", "10⁴"]),
        ("histogram 1 1e6", &["starts that reach 1: 1,000,000", "mean: 131.4 steps"]),
    ];
    for (words, labels) in cases {
        let svg = svg(words);
        for label in labels {
            assert!(svg.lines().contains(label), "{words} lacks {label}");
        }
    }
}

#[test]
fn a_title_names_the_rule_and_the_limits_of_a_tree() {
    let cases = [
        ("trajectory 2 --rule k->3k+1 --max-steps 9", "under k -&gt; 3k+1\n"),
        ("trajectory 2 --rule n/2,3n+1", "under 3n+1\n"),
        ("tree 1 --depth 8", "under 3n+1, to depth 8: 17 in all"),
        ("tree 1 --max-value 16", "under 3n+1, with no term beyond 16: 10 in all"),
        ("tree 1 --depth 5 --max-value 16", "to depth 5, with no term beyond 16"),
    ];
    for (words, title) in cases {
        assert!(svg(words).contains(title), "{words}");
    }
}

#[test]
fn the_cells_with_the_fewest_starts_are_the_darkest() {
    // The first rectangle is the background. The next five are the legend, in order from the fewest
    // starts in a cell to the most.
    let svg = svg("steps 1 1e4");
    let legend = svg.lines().filter(|line| line.starts_with("<rect")).skip(1).take(5);
    let fills = legend.map(|line| &line.split("fill=\"#").nth(1).unwrap()[..6]);
    let colours = fills.map(|hex| u32::from_str_radix(hex, 16).unwrap().to_be_bytes());
    // The weights approximate how bright each colour looks. Black gives 0, and white gives 2550.
    let brightness = |[_, red, green, blue]: [u8; 4]| {
        3 * u32::from(red) + 6 * u32::from(green) + u32::from(blue)
    };
    let shades = colours.map(brightness).collect_vec();
    assert!(shades.is_sorted() && shades[0] < 500, "{shades:?}");
}

#[test]
fn the_axis_of_peaks_skips_the_lowest_few_and_the_legend_counts_them() {
    let peaks = svg("peaks 1 4000");
    let label = peaks.lines().find_map(|line| line.strip_prefix("below the axis: ")).unwrap();
    let below = label.parse::<usize>().unwrap();
    // At most 2% of the 4000 peaks lie below the axis, and the axis has no label as low as 10.
    assert!((1..=80).contains(&below) && !peaks.lines().contains("10"));
    // #0072B2 is the blue in which the data is drawn.
    let dots = peaks.lines().filter(|line| line.starts_with("<circle") && line.contains("#0072B2"));
    assert_eq!(dots.count() + below, 4000);
    assert!(!svg("peaks 1000 4000").contains("below the axis"));
}

#[test]
fn a_coral_fills_its_picture() {
    for words in ["coral 100", "coral 2000", "coral 2000 --shortcut"] {
        let svg = svg(words);
        let number = |text: &str| text.parse::<f64>().unwrap();
        let view = svg.split("viewBox=\"0 0 ").nth(1).unwrap().split(['"', ' ']);
        let paths =
            svg.lines().filter_map(|line| line.strip_prefix("<path d=\"M")?.strip_suffix("\"/>"));
        let coordinates = paths.flat_map(str::split_whitespace).map(number).collect_vec();
        // The coordinates alternate between x and y. On both axes, only a small margin may be
        // empty.
        for (axis, length) in view.take(2).map(number).enumerate() {
            let (min, max) = coordinates[axis..].iter().step_by(2).minmax().into_option().unwrap();
            assert!((0.0..70.0).contains(min) && (0.0..40.0).contains(&(length - max)), "{words}");
        }
    }
}

#[test]
fn a_line_passes_through_every_term() {
    let svg = svg("trajectory 6");
    let line = svg.lines().rfind(|line| line.starts_with("<polyline")).unwrap();
    let points = line.split("points=\"").nth(1).unwrap().split_whitespace();
    let heights =
        points.filter_map(|point| point.split_once(',')?.1.parse::<f64>().ok()).collect_vec();
    // The term at step 8 is 1 and the term at step 4 is 16, so their points are 15 units apart.
    let unit = (heights[8] - heights[4]) / 15.0;
    let terms = heights.iter().map(|height| 1 + ((heights[8] - height) / unit).round() as i32);
    assert_eq!(terms.collect_vec(), [6, 3, 10, 5, 16, 8, 4, 2, 1]);
}

#[test]
fn many_starts_and_long_trajectories_make_small_files() {
    assert!(svg("steps 1 1e6").len() < 1_000_000);
    assert!(svg("trajectory 2^20000-1 --log").len() < 100_000);
}

#[test]
fn pictures_of_almost_nothing_are_still_drawn() {
    for words in [
        "trajectory 0 --log",
        "trajectory 1",
        "steps 5 5",
        "steps -9999 0",
        "peaks 0 0",
        "histogram -9 0",
        "peaks 1 1",
        "coral 1",
        "coral 2",
    ] {
        let svg = svg(words);
        assert!(svg.ends_with("</svg>\n") && !svg.contains("NaN"), "{words}");
    }
}

#[test]
fn the_extension_picks_the_format() {
    let shell = Shell::new();
    shell.run("plot trajectory 27 -o picture.PNG").ok();
    let file = BufReader::new(File::open(shell.path("picture.PNG")).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    assert_eq!(reader.next_frame(&mut pixels).unwrap().width, 1500);
    // This colour is the blue of the line.
    assert!(pixels.chunks(3).filter(|pixel| *pixel == [0, 114, 178]).count() > 2000);

    shell.run("plot steps 1 2^60 -o picture.gif").fails(2, ".svg or .png");
    shell.run("plot steps 1 2^60 -o no/picture.svg").fails(1, "no/picture.svg");
}

#[test]
fn a_tree_has_its_labels_and_its_cycle_and_a_coral_shares_its_branches() {
    let shell = Shell::new();
    shell.run("plot tree 1 --depth 8 -o t.svg").ok();
    let tree = shell.read("t.svg");
    assert!(["17 in all", ">256<", ">42<", "dasharray"].iter().all(|part| tree.contains(part)));
    shell.run("plot tree 8 --depth 30 -a 5 -o t.svg").ok();
    shell.run("plot tree 3 --depth 0 -o t.png").ok();
    assert!(std::fs::read(shell.path("t.png")).unwrap().starts_with(b"\x89PNG"));

    // The 100 trajectories have 3142 steps in total, but only 250 different terms besides 1. Each
    // of those terms gets one line segment, however many trajectories share it.
    shell.run("plot coral 1 100 -o c.svg").ok();
    let coral = shell.read("c.svg");
    let paths = coral.lines().filter(|line| line.starts_with("<path"));
    assert_eq!(paths.map(|path| path.matches(' ').count() / 2 - 1).sum::<usize>(), 250);
    assert!(shell.run("plot coral -9 0 -o c.png").err.contains("10 starts did not reach 1"));
}

#[test]
fn a_refused_picture_leaves_the_old_file_and_nothing_else() {
    let shell = Shell::new();
    shell.write("old.svg", "old");
    for plot in ["coral 1 1e9", "coral 2^999999 2^999999", "coral 1 999999", "tree 1 --depth 200"] {
        shell.run(&format!("plot {plot} -o old.svg")).fails(2, "too many to draw");
    }
    assert_eq!((shell.read("old.svg").as_str(), shell.files()), ("old", 1));
    // Computing this picture would take practically forever, so the path must be refused first.
    std::fs::create_dir(shell.path("folder.png")).unwrap();
    shell.run("plot steps 1 1e30 -o folder.png").fails(1, "cannot write folder.png");
}

#[test]
fn a_plot_of_a_range_follows_the_target_and_says_what_it_leaves_out() {
    let shell = Shell::new();
    for kind in ["steps", "histogram", "coral"] {
        let run = shell.run(&format!("plot {kind} 1 3000 -b -1 -o a.svg"));
        assert!(run.err.contains("2002 fell into a cycle"), "{run:?}");
        assert!(
            shell.read("a.svg").contains("not shown: 2,002 starts that did not reach 1"),
            "{kind}"
        );

        let run = shell.run(&format!("plot {kind} 1 3000 -b -1 --until repeat -o a.svg"));
        let picture = shell.read("a.svg");
        assert!(run.err.is_empty() && picture.contains("repeat") && !picture.contains("not shown"));
    }
    shell.run("plot peaks 1 3000 --until below-start -o a.svg").ok();
    assert!(shell.read("a.svg").contains("Peaks before a term below the start"));
}

#[test]
fn every_node_of_a_tree_has_a_label_or_a_dot() {
    for limit in ["--max-value 200", "--depth 14", "--depth 30", "--max-value 2000"] {
        let nodes =
            Shell::new().run(&format!("tree 1 {limit} --format csv")).ok().lines().count() - 1;
        let svg = svg(&format!("tree 1 {limit}"));
        let is_dot = |line: &&str| {
            let path = line.trim_start_matches("<path d=\"M").trim_end_matches("\"/>");
            let numbers = path.split(' ').map_while(|it| it.parse::<f64>().ok()).collect_vec();
            matches!(numbers[..], [x, y, other_x, other_y] if y == other_y && (x - other_x).abs() < 0.35)
        };
        let (labels, dots) =
            (svg.matches("\"middle\"").count(), svg.lines().filter(is_dot).count());
        // The background of a one-digit label is as short as a dot.
        assert!((nodes..nodes + 10).contains(&(labels + dots)), "{limit}: {labels} {dots}");
        assert!(limit != "--max-value 200" || labels == nodes);
    }
}
