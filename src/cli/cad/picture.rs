//! Draws the cells of the plane of the two lowest variables as SVG.

use std::f64::consts::PI;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use eqcad::Limits;
use eqcad::solver::decomposition::{Cell, Cells};

use super::frame::{self, Axis, has_truth};
use super::showing::Showing;
use crate::cli::Fallible;
use crate::cli::markup::escape;

/// The side of the plot and the room around it, in pixels.
const SIDE: f64 = 640.0;
const MARGIN: f64 = 84.0;

const STYLE: &str = "text{font:13px sans-serif;fill:#222}\
    .sector{fill:#c9ecd2}.curve{fill:none;stroke:#667;stroke-width:1.2}\
    .wall{stroke:#aab;stroke-dasharray:4 3}.frame{fill:none;stroke:#222}\
    .curve.true,.wall.true{stroke:#12823b;stroke-width:3.5;stroke-dasharray:none}\
    circle{fill:#fff;stroke:#445}circle.true{fill:#12823b;stroke:#063}";

impl Axis {
    /// Pixels from the low end, stopping a little outside the view.
    fn offset(self, value: f64) -> f64 {
        SIDE * ((value - self.low) / (self.high - self.low)).clamp(-2.0, 3.0)
    }

    /// Round values in view, each with its label.
    fn ticks(self) -> Vec<(f64, String)> {
        let span = self.high - self.low;
        let exponent = (span / 5.0).log10().floor();
        let unit = 10f64.powf(exponent);
        let step = [1.0, 2.0, 5.0].map(|size| size * unit).into_iter().find(|step| span / step <= 9.0);
        let step = step.unwrap_or(10.0 * unit);
        let values = (0..10).map(|count| ((self.low / step).ceil() + f64::from(count)) * step + 0.0);
        let label = |value: f64| match exponent.abs() {
            ..6.0 => format!("{value:.*}", (-exponent).max(0.0) as usize),
            _ => format!("{value:.*e}", (value.abs().log10().floor() - exponent).max(0.0) as usize),
        };
        values.filter(|&value| value <= self.high).map(|value| (self.offset(value), label(value))).collect()
    }
}

/// The plot's layers, from the back.
struct Picture {
    x: Axis,
    y: Axis,
    sectors: String,
    lines: String,
    samples: String,
}

pub fn save(cells: &Cells, path: &Path, limits: &Limits) -> Fallible<()> {
    Ok(fs::write(path, draw(cells, limits)?)
        .map_err(|error| format!("cannot write {}: {error}", path.display()))?)
}

/// The plane of the two lowest variables, as SVG.
pub fn draw(cells: &Cells, limits: &Limits) -> Fallible<String> {
    let [x_name, y_name, ..] = cells.variables()[..] else {
        return Err("--svg needs at least two variables".into());
    };
    let plane = || cells.origin().stack().flat_map(|column| column.stack());
    let showing = &Showing::new(limits);
    let [x, y] = frame::choose(cells, showing)?;
    let mut picture = Picture { x, y, sectors: String::new(), lines: String::new(), samples: String::new() };
    let columns: Vec<Cell> = cells.origin().stack().collect();
    for (place, &column) in columns.iter().enumerate() {
        if column.is_section() {
            picture.wall(column)?;
        } else {
            let (left, right) = x.span(&columns, place);
            picture.strip(column, left, right, showing)?;
        }
    }
    plane().try_for_each(|cell| picture.sample(cell, showing))?;
    let subject = if cells.variables().len() > 2 { "lie under a true cell" } else { "are true" };
    let caption = format!("{} cells. Green ones {subject}; dots are samples.", plane().count());
    picture.finish(x_name, y_name, &caption)
}

fn class(cell: Cell) -> &'static str {
    if has_truth(cell) { "true" } else { "false" }
}

fn path<'a>(points: impl Iterator<Item = &'a (f64, f64)>) -> String {
    points.map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

impl Picture {
    fn at(&self, x: f64, y: f64) -> (f64, f64) {
        (self.x.offset(x), SIDE - self.y.offset(y))
    }

    /// The stack over a point of the line.
    fn wall(&mut self, column: Cell) -> Fallible<()> {
        let (x, stack): (f64, Vec<Cell>) = (column.height(), column.stack().collect());
        for (place, &sector) in stack.iter().enumerate().step_by(2) {
            let (_, y1) = self.at(x, stack[..place].last().map_or(f64::NEG_INFINITY, |&end| end.height()));
            let (x, y2) = self.at(x, stack.get(place + 1).map_or(f64::INFINITY, |&end| end.height()));
            let class = class(sector);
            writeln!(self.lines, r#"<path class="wall {class}" d="M{x:.1} {y1:.1}V{y2:.1}"/>"#)?;
        }
        Ok(())
    }

    /// The stack over an interval, of which `left` to `right` is in view.
    fn strip(&mut self, column: Cell, left: f64, right: f64, showing: &Showing) -> Fallible<()> {
        if left >= right {
            return Ok(());
        }
        // Curves turn vertical at the ends of a strip, so the points crowd there.
        let count = 8 + ((self.x.offset(right) - self.x.offset(left)) / 3.0) as u32;
        let share =
            |step: u32| (0.5 - 0.5 * (PI * f64::from(step) / f64::from(count)).cos()).clamp(1e-7, 1.0 - 1e-7);
        let xs: Vec<f64> = (0..=count).map(|step| left + (right - left) * share(step)).collect();
        let edge = |y: f64| vec![self.at(left, y), self.at(right, y)];
        let mut curves = vec![edge(f64::NEG_INFINITY)];
        for section in column.stack().filter(Cell::is_section) {
            curves
                .push(frame::trace(section, &xs, showing)?.into_iter().map(|(x, y)| self.at(x, y)).collect());
        }
        curves.push(edge(f64::INFINITY));
        for (place, cell) in column.stack().enumerate() {
            let (below, above) = (&curves[place / 2], &curves[place / 2 + 1]);
            if cell.is_section() {
                let (class, points) = (class(cell), path(above.iter()));
                writeln!(self.lines, r#"<polyline class="curve {class}" points="{points}"/>"#)?;
            } else if has_truth(cell) {
                let points = path(below.iter().chain(above.iter().rev()));
                writeln!(self.sectors, r#"<polygon class="sector" points="{points}"/>"#)?;
            }
        }
        Ok(())
    }

    fn sample(&mut self, cell: Cell, showing: &Showing) -> Fallible<()> {
        showing.check()?;
        let (x, y) = self.at(cell.base().map_or(0.0, |column| column.height()), cell.height());
        let radius = if cell.dimension() == 0 { 4.5 } else { 2.5 };
        let (class, title) = (class(cell), escape(&cell.to_string()));
        let circle = format!(r#"<circle class="{class}" cx="{x:.1}" cy="{y:.1}" r="{radius}">"#);
        Ok(writeln!(self.samples, "{circle}<title>{title}</title></circle>")?)
    }

    fn finish(self, x_name: &str, y_name: &str, caption: &str) -> Fallible<String> {
        let (size, middle) = (SIDE + 2.0 * MARGIN, SIDE / 2.0);
        let mut svg = format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{size}" height="{size}" viewBox="0 0 {size} {size}">
<style>{STYLE}</style>
<rect width="{size}" height="{size}" fill="#fff"/>
<clipPath id="plot"><rect width="{SIDE}" height="{SIDE}"/></clipPath>
<g transform="translate({MARGIN} {MARGIN})">
<g clip-path="url(#plot)">
{}{}{}</g>
<rect class="frame" width="{SIDE}" height="{SIDE}"/>
"##,
            self.sectors, self.lines, self.samples
        );
        let mut labels = vec![
            (middle, -30.0, "middle", caption.to_owned()),
            (middle, SIDE + 42.0, "middle", escape(x_name)),
            (-8.0, -10.0, "start", escape(y_name)),
        ];
        for (x, label) in self.x.ticks() {
            writeln!(svg, r#"<path class="frame" d="M{x:.1} {SIDE}v5"/>"#)?;
            labels.push((x, SIDE + 20.0, "middle", label));
        }
        for (offset, label) in self.y.ticks() {
            writeln!(svg, r#"<path class="frame" d="M0 {:.1}h-5"/>"#, SIDE - offset)?;
            labels.push((-8.0, SIDE - offset + 4.0, "end", label));
        }
        for (x, y, anchor, text) in labels {
            writeln!(svg, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#)?;
        }
        Ok(svg + "</g>\n</svg>\n")
    }
}
