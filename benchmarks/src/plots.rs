//! The results as SVG plots.

use std::fs;
use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result};
use plotters::prelude::*;

use crate::results::Results;

const FONT: (&str, u32) = ("sans-serif", 17);
const TIME_TICKS: usize = 6;
/// Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

/// Writes `cactus.svg`, and `scatter-PEER.svg` for each peer.
pub fn draw(results: &Results, folder: &Path) -> Result<()> {
    let draw_all = || {
        fs::create_dir_all(folder)?;
        cactus(results, &folder.join("cactus.svg"))?;
        for (peer, label) in results.solvers.iter().enumerate().skip(1) {
            let words: Vec<_> =
                label.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
            scatter(results, peer, &folder.join(format!("scatter-{}.svg", words.join("-"))))?;
        }
        anyhow::Ok(())
    };
    draw_all().with_context(|| format!("cannot draw plots in {}", folder.display()))
}

/// From just under the power of ten below the quickest run to a little over the limit.
fn time_axis(results: &Results) -> Range<f64> {
    let runs = results.instances.iter().flat_map(|row| &row.runs);
    let quickest =
        runs.map(|run| run.charged_seconds(results.time_limit)).fold(results.time_limit / 10.0, f64::min);
    0.8 * 10f64.powf(quickest.max(1e-4).log10().floor())..results.time_limit * 1.3
}

fn seconds_label(seconds: &f64) -> String {
    format!("{}", (seconds * 1e4).round() / 1e4)
}

fn cactus(results: &Results, file: &Path) -> Result<()> {
    let (axis, limit) = (time_axis(results), results.time_limit);
    let area = SVGBackend::new(file, (760, 480)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .margin(20)
        .x_label_area_size(50)
        .y_label_area_size(60)
        .build_cartesian_2d(axis.clone().log_scale(), 0..results.instances.len() + 1)?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .label_style(FONT)
        .x_labels(TIME_TICKS)
        .x_label_formatter(&seconds_label)
        .x_desc("seconds")
        .y_desc(format!("instances proved, of {}", results.instances.len()))
        .draw()?;
    for (index, solver) in results.solvers.iter().enumerate() {
        let proved = results.instances.iter().map(|row| &row.runs[index]).filter(|run| run.is_proved(limit));
        let mut times: Vec<f64> = proved.map(|run| run.seconds).collect();
        times.sort_by(f64::total_cmp);
        let steps = times.iter().enumerate().flat_map(|(count, &time)| [(time, count), (time, count + 1)]);
        let line = [(axis.start, 0)].into_iter().chain(steps).chain([(limit, times.len())]);
        let style = COLOURS[index % COLOURS.len()].stroke_width(2);
        let series = chart.draw_series(LineSeries::new(line, style))?;
        series.label(solver).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    let position = SeriesLabelPosition::UpperLeft;
    chart.configure_series_labels().position(position).label_font(FONT).background_style(WHITE).draw()?;
    Ok(area.present()?)
}

fn scatter(results: &Results, peer: usize, file: &Path) -> Result<()> {
    let (axis, limit) = (time_axis(results), results.time_limit);
    let area = SVGBackend::new(file, (580, 580)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(format!("Time to prove (unproved runs are at {limit} s)"), FONT)
        .margin(20)
        .x_label_area_size(50)
        .y_label_area_size(70)
        .build_cartesian_2d(axis.clone().log_scale(), axis.clone().log_scale())?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .label_style(FONT)
        .x_labels(TIME_TICKS)
        .x_label_formatter(&seconds_label)
        .y_labels(TIME_TICKS)
        .y_label_formatter(&seconds_label)
        .x_desc(format!("{}, seconds", results.solvers[peer]))
        .y_desc(format!("{}, seconds", results.solvers[0]))
        .draw()?;
    chart.draw_series(LineSeries::new([(axis.start, axis.start), (axis.end, axis.end)], BLACK.mix(0.5)))?;
    chart.draw_series(results.instances.iter().map(|row| {
        let times = (row.runs[peer].charged_seconds(limit), row.runs[0].charged_seconds(limit));
        Circle::new(times, 4, COLOURS[0].mix(0.6).filled())
    }))?;
    Ok(area.present()?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::tests::fixture;

    #[test]
    fn each_instance_is_a_dot_and_each_solver_is_in_the_legend() {
        let folder = tempfile::tempdir().unwrap();
        draw(&fixture(), folder.path()).unwrap();
        let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
        assert_eq!(read("scatter-b-f.svg").matches("<circle").count(), 4);
        assert!(read("cactus.svg").contains("b -f"));
    }
}
