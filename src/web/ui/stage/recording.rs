//! Saves a view as the cursor runs through the span. It draws a frame a turn, so the page goes on answering.

use super::canvas::Canvas;
use super::cursor::time_at;
use super::panels::Panels;
use crate::inside::plot::{Align, AnimatedPng, Figure, Ink, Kind, Mark, Point, Scene, Theme};
use crate::inside::study::number::{even_steps, typeset};
use crate::inside::study::{Solved, Study, View};
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::browser::video::Video;
use crate::inside::web::browser::wake::Alarm;
use crate::inside::web::ui::{files, notice, theme};
use crate::inside::web::workers::Solves;

const RECORDING: &str = "The animation is being recorded. Keep this tab in sight until it is saved.";
const NO_VIDEO: &str = "This browser cannot record a video. Export an animated picture instead.";
/// Pixels under a figure that does not itself tell the time.
const CLOCK_ROOM: f64 = 18.0;
/// Milliseconds between the frames of a picture, in which the page answers the user.
const BREATH: f64 = 4.0;

#[derive(Clone, Copy, PartialEq)]
pub struct Format {
    is_video: bool,
    /// Pixels along the longer side.
    side: f64,
    steps: usize,
    frames_a_second: u16,
}

pub const VIDEO: Format = Format { is_video: true, side: 1280.0, steps: 240, frames_a_second: 30 };
/// Every frame is stored without loss, so they are fewer and smaller.
pub const PICTURE: Format = Format { is_video: false, side: 720.0, steps: 80, frames_a_second: 15 };

#[derive(Default)]
pub struct Recorder {
    recording: Option<Recording>,
    alarm: Alarm,
}

/// It holds its own copy of what it shows, so the study may change meanwhile.
struct Recording {
    study: Study,
    solved: Solved,
    ghosts: Vec<Solved>,
    kind: &'static dyn Kind,
    view: View,
    figure: Figure,
    theme: Theme,
    /// Those of the frames still to come, the next one last.
    times: Vec<f64>,
    element: El,
    /// Of a frame in CSS pixels, each of which is `density` real ones.
    size: Point,
    density: f64,
    sink: Sink,
    /// Milliseconds between frames, and when the next is due.
    gap: f64,
    due: f64,
}

enum Sink {
    Video(Video),
    Picture(Box<AnimatedPng>),
}

impl Recorder {
    /// Records the `index`-th view, in place of any that is being recorded.
    pub fn start(&mut self, format: Format, index: usize, panels: &Panels, study: &Study, solves: &Solves) {
        self.recording = None;
        match Recording::new(format, index, panels, study, solves) {
            Ok(recording) => {
                self.recording = Some(recording);
                notice::say(RECORDING);
            }
            Err(refusal) => notice::say(refusal),
        }
    }

    /// Runs on every turn.
    pub fn advance(&mut self) {
        // Taken out first, so that a frame that cannot be drawn ends the recording.
        let Some(mut recording) = self.recording.take_if(|recording| self.alarm.is_due(recording.due)) else { return };
        let Some(t) = recording.times.pop() else { return recording.save() };
        let started = dom::now();
        if recording.add_frame(t).is_none() {
            return notice::say("The animation could not be recorded.");
        }
        recording.due = (started + recording.gap).max(dom::now() + BREATH);
        self.alarm.wake_at(recording.due);
        self.recording = Some(recording);
    }
}

impl Recording {
    fn new(
        format: Format,
        index: usize,
        panels: &Panels,
        study: &Study,
        solves: &Solves,
    ) -> Result<Self, &'static str> {
        const UNSOLVED: &str = "There is nothing to export until the model has been solved.";
        const STILL: &str = "Nothing in this view moves with time.";
        let (solved, panel) = solves.current().zip(panels.list.get(index)).ok_or(UNSOLVED)?;
        let mut times: Vec<f64> =
            even_steps([1.0, 0.0], format.steps).into_iter().map(|place| time_at(place, panels, solved)).collect();
        times.retain(|&t| solved.covers(t));
        let figure = panels.figure(panel, index, panel.figure.size, study, solves);
        let has_cursor = |&t: &f64| !cursor(panel.kind, &panel.view, &figure, solved, t).is_empty();
        if times.len() < 2 || !(panel.kind.follows_cursor() || times.iter().any(has_cursor)) {
            return Err(STILL);
        }

        let [width, height] = files::picture_size(&figure);
        let height = height + if panel.kind.follows_cursor() { 0.0 } else { CLOCK_ROOM };
        let density = format.side / width.max(height);
        // A video's sides must be even.
        let pixels = [width, height].map(|side| 2 * (side * density / 2.0).round() as u32);
        let (element, size) = (dom::create("canvas"), pixels.map(|side| f64::from(side) / density));
        Canvas::blank(&element, size, density, theme::current());
        let (sink, gap) = if format.is_video {
            (Sink::Video(Video::start(&element).ok_or(NO_VIDEO)?), 1000.0 / f64::from(format.frames_a_second))
        } else {
            let picture = AnimatedPng::new(pixels, times.len() as u32, format.frames_a_second).map_err(|_| STILL)?;
            (Sink::Picture(Box::new(picture)), 0.0)
        };
        Ok(Self {
            study: study.clone(),
            solved: solved.clone(),
            ghosts: solves.ghosts(study.ghosts.len()).into_iter().cloned().collect(),
            kind: panel.kind,
            view: panel.view.clone(),
            figure,
            theme: theme::current(),
            times,
            element,
            size,
            density,
            sink,
            gap,
            due: 0.0,
        })
    }

    fn add_frame(&mut self, t: f64) -> Option<()> {
        let solved = &self.solved;
        let mut marks = Vec::new();
        if self.kind.follows_cursor() {
            self.view.set("t", t);
            let scene =
                Scene { solved, ghosts: self.ghosts.iter().collect(), results: Vec::new(), size: self.figure.size };
            self.figure = self.kind.figure(&self.view, &scene);
        } else {
            marks = cursor(self.kind, &self.view, &self.figure, solved, t);
            let clock = format!("{} = {}", solved.variable(), typeset(t, 4));
            marks.push(Mark::text([14.0, self.figure.size[1] + CLOCK_ROOM / 3.0], clock, Ink::Muted, Align::Start));
        }
        let canvas = Canvas::blank(&self.element, self.size, self.density, self.theme)?;
        canvas.titled_figure(&self.figure, &self.study.title, self.size);
        canvas.marks(&marks);
        match &mut self.sink {
            Sink::Video(_) => Some(()),
            Sink::Picture(picture) => picture.add(canvas.pixels()?).ok(),
        }
    }

    fn save(self) {
        notice::dismiss_if(RECORDING);
        match self.sink {
            Sink::Video(video) => {
                let name = files::file_name(&self.study, video.extension());
                video.finish(move |blob| {
                    blob.map_or_else(|| notice::say(NO_VIDEO), |blob| files::download(&name, &blob))
                });
            }
            Sink::Picture(picture) => match picture.finish() {
                Ok(bytes) => files::download_bytes(&files::file_name(&self.study, "png"), &bytes),
                Err(error) => notice::say(&format!("The animation could not be saved: {error}")),
            },
        }
    }
}

/// The marks of the time cursor at `t`.
fn cursor(kind: &dyn Kind, view: &View, figure: &Figure, solved: &Solved, t: f64) -> Vec<Mark> {
    if figure.legend.is_empty() {
        return Vec::new();
    } else if solved.dimensions() == 0 {
        return kind.cursor(view, figure, t, &solved.values_at(t));
    }
    let (mut view, place) = (view.clone(), kind.probe(view, solved));
    view.set("probe", place.to_vec());
    kind.cursor(&view, figure, t, &solved.fields(t, &place[..1], &place[1..]).concat())
}
