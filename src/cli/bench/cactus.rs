//! The cactus plot: how many files each solver solves within each time.

use std::time::Duration;

use crate::cli::markup::escape;

const LEFT: f64 = 80.0;
const RIGHT: f64 = 700.0;
const TOP: f64 = 45.0;
const BOTTOM: f64 = 425.0;
const HEIGHT: f64 = 480.0;
const LEGEND_STEP: f64 = 22.0;
/// The Okabe-Ito colours, which stay distinct for colour-blind readers.
const COLOURS: [&str; 7] = ["#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"];
const DASHES: [&str; 3] = ["none", "7 4", "2 3"];

struct Axes {
    files: usize,
    shortest: f64,
    longest: f64,
}

impl Axes {
    fn x(&self, solved: usize) -> f64 {
        LEFT + (RIGHT - LEFT) * solved as f64 / self.files as f64
    }

    fn y(&self, seconds: f64) -> f64 {
        let height = (seconds.max(self.shortest) / self.shortest).ln() / (self.longest / self.shortest).ln();
        BOTTOM - (BOTTOM - TOP) * height
    }

    fn grid(&self) -> String {
        let mut svg = String::new();
        let mut steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
        let step = steps.find(|step| self.files / step <= 10).unwrap_or(self.files);
        for solved in (0..=self.files).step_by(step) {
            let x = self.x(solved);
            svg += &format!("<path d='M{x:.1} {TOP}V{BOTTOM}' stroke='#e4e4e4'/>\n");
            svg += &label(x, BOTTOM + 18.0, "middle", &solved.to_string());
        }
        for power in self.shortest.log10().round() as i32..=self.longest.log10().floor() as i32 {
            let y = self.y(10f64.powi(power));
            let text = if power < 0 {
                format!("{} ms", 10f64.powi(power + 3))
            } else {
                format!("{} s", 10f64.powi(power))
            };
            svg += &format!("<path d='M{LEFT} {y:.1}H{RIGHT}' stroke='#e4e4e4'/>\n");
            svg += &label(LEFT - 8.0, y + 4.0, "end", &text);
        }
        let middle = (TOP + BOTTOM) / 2.0;
        svg += &format!("<path d='M{LEFT} {TOP}V{BOTTOM}H{RIGHT}' fill='none' stroke='#444'/>\n");
        svg += &label((LEFT + RIGHT) / 2.0, BOTTOM + 42.0, "middle", "files solved");
        svg + &format!(
            "<g transform='rotate(-90 18 {middle})'>{}</g>\n",
            label(18.0, middle, "middle", "time for one file")
        )
    }

    /// A solver's curve, with a dot at its end, and its line of the legend.
    fn curve(&self, index: usize, name: &str, times: &[f64]) -> String {
        let mut times = times.to_vec();
        times.sort_by(f64::total_cmp);
        let (colour, dashes) = (COLOURS[index % COLOURS.len()], DASHES[index / COLOURS.len() % DASHES.len()]);
        let pen = format!("fill='none' stroke='{colour}' stroke-width='2' stroke-dasharray='{dashes}'");
        let point = |(rank, &time): (usize, &f64)| format!("{:.1},{:.1} ", self.x(rank + 1), self.y(time));
        let mut svg = format!(
            "<polyline points='{}' {pen}/>\n",
            String::from_iter(times.iter().enumerate().map(point))
        );
        if let Some(&slowest) = times.last() {
            svg += &format!(
                "<circle cx='{:.1}' cy='{:.1}' r='3.5' fill='{colour}'/>\n",
                self.x(times.len()),
                self.y(slowest)
            );
        }
        let y = TOP + 8.0 + LEGEND_STEP * index as f64;
        svg += &format!("<path d='M{} {y}h24' {pen}/>\n", RIGHT + 18.0);
        svg + &label(RIGHT + 50.0, y + 4.0, "start", &format!("{name} ({})", times.len()))
    }
}

/// `solvers` pairs each name with the times, in seconds, of the files that it solved out of `files`.
pub fn plot(solvers: &[(&str, Vec<f64>)], files: usize, limit: Duration) -> String {
    let longest = limit.as_secs_f64();
    let fastest = solvers.iter().flat_map(|(_, times)| times).fold(longest / 10.0, |a, &b| a.min(b));
    let axes = Axes { files: files.max(1), shortest: 10f64.powf(fastest.log10().floor()), longest };
    let longest_name = solvers.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let width = RIGHT + 120.0 + 8.0 * longest_name as f64;
    let height = HEIGHT.max(TOP + LEGEND_STEP * (solvers.len() + 1) as f64);
    let curves =
        solvers.iter().enumerate().rev().map(|(index, (name, times))| axes.curve(index, name, times));
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
         font-family='sans-serif' font-size='13'>\n<rect width='100%' height='100%' fill='white'/>\n{}{}{}</svg>\n",
        label(
            LEFT,
            TOP - 18.0,
            "start",
            &format!("{files} files, {longest} s each. Lower and further right is better.")
        ),
        axes.grid(),
        String::from_iter(curves),
    )
}

fn label(x: f64, y: f64, anchor: &str, text: &str) -> String {
    let text = escape(text);
    format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}'>{text}</text>\n")
}
