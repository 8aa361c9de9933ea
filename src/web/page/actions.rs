//! What each button does, by its `data-action`.

use super::parts::Page;
use crate::inside::plot::views::Chaos;
use crate::inside::study::fit::Fitted;
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::ui::stage::controls;
use crate::inside::web::ui::stage::panel::index_of;
use crate::inside::web::ui::stage::recording::{PICTURE, VIDEO};
use crate::inside::web::ui::{
    authoring, editor, files, fitting, gallery, lessons, notice, seed, share, theme, welcome,
};

/// How much more work each press of "Go on" allows.
const BUDGET_GROWTH: f64 = 4.0;

pub fn act(page: &mut Page, button: &El) {
    let view = index_of(button).unwrap_or(0);
    let figure = page.panels.list.get(view).map(|panel| &panel.figure);
    let document = &mut page.document;
    match button.get("data-action").as_str() {
        "add-question" => authoring::add(document),
        "add-view" => {
            page.panels.turn_to(page.panels.list.len());
            page.with_views(|views| views.add());
        }
        "cancel" => page.solves.cancel(),
        "check" => page.check_answer(button),
        "clear-setting" => page.read_control(button),
        "close-view" => page.with_views(|views| views.close(view)),
        "complete" => page.editor.complete(document, button),
        "copy" => share::copy(&button.value()),
        "dismiss" => notice::dismiss(),
        "draft" => gallery::open_draft(document, &button.value()),
        "enlarge-qr" => _ = button.state("aria-pressed", button.get("aria-pressed") != "true"),
        "example" => gallery::open_example(document, &button.value()),
        "export-animation" => page.recorder.start(PICTURE, view, &page.panels, document.study(), &page.solves),
        "export-branches" => files::export_branches(document.study(), &page.solves.results_of_view(view)),
        "export-csv" => {
            let study = document.study();
            files::export_values(study, page.solves.current(), &page.solves.ghosts(study.ghosts.len()));
        }
        "export-fit" | "export-residuals" => {
            let is_fit = button.get("data-action") == "export-fit";
            let csv =
                page.fitter.result(document.study()).map(if is_fit { Fitted::csv } else { Fitted::residuals_csv });
            files::export_found(document.study(), if is_fit { "fit.csv" } else { "residuals.csv" }, csv);
        }
        "export-points" => {
            let shown = page.panels.list.get(view).zip(page.solves.current());
            let csv =
                shown.and_then(|(panel, solved)| Chaos::csv(&panel.view, solved, &page.solves.results_of_view(view)));
            files::export_found(document.study(), "points.csv", csv);
        }
        "export-png" => figure.map_or((), |figure| files::export_png(document.study(), figure)),
        "export-series" => files::export_series(document.study(), page.solves.current()),
        "export-svg" => figure.map_or((), |figure| files::export_svg(document.study(), figure)),
        "export-video" => page.recorder.start(VIDEO, view, &page.panels, document.study(), &page.solves),
        "fit" => page.with_views(|views| views.reset_zoom(view)),
        "fit-data" => {
            fitting::press(&mut page.fitter, document.study());
            page.show_fitting();
        }
        "fix" => page.editor.fix(document, button),
        "gallery" => gallery::open(document),
        "go-on" => document.edit("budget", |study| study.options.budget *= BUDGET_GROWTH),
        "key" => editor::press_key(document, button),
        "lesson" => lessons::open(document, &button.value()),
        "new" => welcome::start_typing(document),
        "open" => dom::id("file-input").click(),
        "pin" => page.with_views(|views| views.pin()),
        "play" => page.cursor.play_or_pause(),
        "redo" => document.redo(),
        "remark" => page.editor.go_to_remark(button),
        "remove-question" => authoring::remove(document, button),
        "reseed" => seed::advance(document, &page.reading),
        "reset" => {
            page.cursor.reset();
            page.compact.iter().for_each(|compact| compact.reset(document));
        }
        "retry" => page.solves.retry(),
        "save" => files::save_model(document.study()),
        "save-page" => files::save_page(document.study(), page.solves.current()),
        "share" => {
            share::open(page.sliders.list());
            page.show_links();
        }
        "slider-scale" => page.sliders.switch_scale(document, button),
        "syntax" => dom::id("syntax").open_dialog(),
        "tab" => page.panels.turn_to(button.index().unwrap_or(0)),
        "theme" => theme::switch(),
        "toggle-name" => page.with_views(|views| controls::toggle_name(views, button)),
        "undo" => document.undo(),
        "unpin" => document.edit("unpin", |study| study.ghosts.clear()),
        "use-tolerance" => {
            let attainable = page.solves.current().and_then(|solved| solved.outcome()?.attainable_tol);
            document.edit("tol", |study| study.options.tol = attainable.unwrap_or(study.options.tol));
        }
        "write-in" => editor::assumed::write_in(document, page.solves.solved(), button),
        other => panic!("no action {other}"),
    }
}
