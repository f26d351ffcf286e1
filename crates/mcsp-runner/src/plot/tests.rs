use std::io::Cursor;

use plotters::style::RGBColor;

use super::*;

const HOSTILE: &str = "<b>&\"'\u{0}\u{1b}\u{ffff}\n</svg>]]>";

fn axis(title: &str, scale: Scale) -> Axis {
    Axis {
        title: title.into(),
        scale,
    }
}

/// Every kind of figure, with `name` for each text and `points` in each of `series` series.
fn every_kind(name: &str, points: &[(f64, f64)], series: usize, scale: Scale) -> [Picture; 5] {
    let text = || name.to_owned();
    let (x, y) = (axis(name, scale), axis(name, scale));
    let line_point = |&(x, y): &(f64, f64)| LinePoint {
        x,
        y,
        low: y / 2.0,
        high: y * 2.0,
        flagged: x > y,
    };
    let cell = |&(value, _): &(f64, f64)| {
        Some(Cell {
            value,
            text: text(),
        })
    };
    [
        Scatter {
            title: text(),
            note: text(),
            x: x.clone(),
            y: y.clone(),
            series: vec![
                Points {
                    name: text(),
                    points: points.to_vec()
                };
                series
            ],
        }
        .draw(),
        Lines {
            title: text(),
            note: text(),
            x,
            y,
            series: vec![
                Line {
                    name: text(),
                    points: points.iter().map(line_point).collect()
                };
                series
            ],
        }
        .draw(),
        HeatMap {
            title: text(),
            note: text(),
            x_title: text(),
            y_title: text(),
            value_title: text(),
            columns: vec![text(); points.len()],
            rows: vec![text(); series],
            cells: vec![points.iter().map(cell).collect(); series],
            colours: if scale == Scale::Log {
                Colours::Ratio
            } else {
                Colours::Sequential
            },
        }
        .draw(),
        StackedBars {
            title: text(),
            note: text(),
            legend_title: text(),
            segments: vec![text(); points.len()],
            bars: vec![
                Bar {
                    label: text(),
                    percents: points.iter().map(|point| point.0).collect()
                };
                series
            ],
        }
        .draw(),
        NetworkMap {
            title: text(),
            nodes: points.iter().copied().map(Some).chain([None]).collect(),
            links: (0..points.len()).map(|node| (node, node + 1)).collect(),
            path: (0..series).map(|node| (node, text())).collect(),
        }
        .draw(),
    ]
    .map(Result::unwrap)
}

fn scatter(points: &[(f64, f64)]) -> Picture {
    let series = |name: &str, points: &[(f64, f64)]| Points {
        name: name.into(),
        points: points.to_vec(),
    };
    let figure = Scatter {
        title: "Search time".into(),
        note: String::new(),
        x: axis("A*Prune (µs)", Scale::Log),
        y: axis("IDA*_MCSP (µs)", Scale::Log),
        series: vec![series("first", points), series("second", &[(1.0, 100.0)])],
    };
    figure.draw().unwrap()
}

/// The first pixel of `colour` in reading order, as shares of the width and the height.
fn first_pixel(picture: &Picture, RGBColor(red, green, blue): RGBColor) -> (f64, f64) {
    let mut decoder = png::Decoder::new(Cursor::new(&picture.png));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut bytes).unwrap();
    let index = bytes
        .chunks(3)
        .position(|pixel| pixel == [red, green, blue])
        .unwrap();
    let (width, height) = (f64::from(info.width), f64::from(info.height));
    (index as f64 % width / width, index as f64 / width / height)
}

#[test]
fn points_land_where_their_values_put_them() {
    let picture = scatter(&[(100.0, 1.0)]);
    let [first, second] = [0, 1].map(|index| first_pixel(&picture, colour::SERIES[index]));
    assert!(first.0 > 0.85 && first.1 > 0.7, "{first:?}");
    assert!(second.0 < 0.25 && second.1 < 0.2, "{second:?}");
    for text in ["Search time", "A*Prune (µs)", "y = x", "second", "100"] {
        assert!(picture.svg.contains(&format!(">{text}</text>")), "{text}");
    }
}

#[test]
fn what_an_axis_cannot_show_is_counted() {
    let svg = scatter(&[(0.0, 1.0), (2.0, -1.0), (f64::NAN, 1.0)]).svg;
    assert!(
        svg.contains("log axis: 2.") && svg.contains("drawn: 1."),
        "{svg}"
    );
}

#[test]
fn many_points_make_small_files_and_always_the_same() {
    let points: Vec<_> = (0..70_000)
        .map(|index| {
            let x = 10_f64.powf(3.0 * (f64::from(index) * 0.618_034).fract());
            (
                x,
                x * 10_f64.powf(0.5 * (f64::from(index) * 0.754_878).fract() - 0.4),
            )
        })
        .collect();
    let picture = scatter(&points);
    assert!(picture.svg.len() < 80_000, "{}", picture.svg.len());
    assert!(picture.png.len() < 45_000, "{}", picture.png.len());
    assert!(picture == scatter(&points));
}

#[test]
fn names_stay_text() {
    for picture in every_kind(HOSTILE, &[(1.0, 2.0), (30.0, 4.0)], 2, Scale::Log) {
        let document = roxmltree::Document::parse(&picture.svg).unwrap();
        for element in document.descendants().filter(roxmltree::Node::is_element) {
            let known = ["svg", "title", "rect", "polygon", "path", "text"];
            assert!(known.contains(&element.tag_name().name()));
        }
        let mut texts = document
            .descendants()
            .filter(|node| node.has_tag_name("text"));
        assert!(texts.any(|text| text.text() == Some("<b>&\"'��� </svg>]]>")));
    }
    for picture in every_kind("</svg>", &[(1.0, 2.0)], 1, Scale::Linear) {
        assert!(roxmltree::Document::parse(&picture.svg).is_ok());
    }
}

#[test]
fn long_names_stay_on_the_page() {
    let name = format!("{} {}", "W".repeat(300), "many words ".repeat(100));
    for picture in every_kind(&name, &[(1.0, 2.0), (30.0, 4.0)], 14, Scale::Linear) {
        let document = roxmltree::Document::parse(&picture.svg).unwrap();
        let number =
            |node: roxmltree::Node, name| node.attribute(name).unwrap().parse::<f64>().unwrap();
        let page = 2.0 * number(document.root_element(), "width");
        let texts = document
            .descendants()
            .filter(|node| node.has_tag_name("text"));
        for text in texts.filter(|text| !text.has_attribute("transform")) {
            let font = font::Font::new(number(text, "font-size"), colour::INK);
            let width = font.width(text.text().unwrap());
            let left = number(text, "x")
                - match text.attribute("text-anchor").unwrap() {
                    "start" => 0.0,
                    "middle" => width / 2.0,
                    _ => width,
                };
            assert!(left >= 0.0 && left + width <= page, "{text:?}");
        }
    }
}

#[test]
fn degenerate_data_still_makes_a_figure() {
    let cases: [(&[(f64, f64)], usize); 8] = [
        (&[], 0),
        (&[], 1),
        (&[(3.0, 3.0)], 1),
        (&[(0.0, 0.0); 15], 2),
        (&[(1.0, 1.0), (1.0 + f64::EPSILON, 1.0)], 2),
        (&[(-5.0, 5e-324), (f64::NAN, f64::INFINITY)], 2),
        (&[(f64::MAX, f64::MIN), (f64::MIN, f64::MIN_POSITIVE)], 2),
        (&[(1e-300, 2e-300), (3e-300, 1e-300)], 70),
    ];
    for (points, series) in cases {
        for scale in [Scale::Linear, Scale::Log] {
            for picture in every_kind("", points, series, scale) {
                assert!(roxmltree::Document::parse(&picture.svg).is_ok());
                let off_the_page = ["NaN", "inf", "2147483647"];
                assert!(
                    !off_the_page.iter().any(|word| picture.svg.contains(word)),
                    "{points:?}"
                );
                assert!(first_pixel(&picture, colour::PAPER) == (0.0, 0.0));
            }
        }
    }
}
