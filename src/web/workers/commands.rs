//! The commands of the npm package, which `package/index.js` sends to a worker.

use serde_json::{Value, json};

use crate::inside::study::bifurcations::{Bifurcations, Vary};
use crate::inside::study::chaos::{Returns, Share};
use crate::inside::study::request::{absorb_set, points};
use crate::inside::study::{Fingerprint, Outcome, Solved, Study, errand, export, file, link, report};

pub fn answer(request: &str) -> Value {
    reply(request, |study, request| match request["type"].as_str() {
        Some("convert") => Ok(converted(&study)),
        Some("link") => link_to(absorb_set(study), request),
        Some("branches") => branches(&study, request),
        Some("fit") => fit(&study, request),
        _ if errand::is_chaos(request) => returns(&study, request),
        _ => solve(&study, request),
    })
}

/// The only command that the page sends. It needs no solver.
pub fn convert(request: &str) -> Value {
    reply(request, |study, _| Ok(converted(&study)))
}

/// A refusal is a result with the status `invalid`.
fn reply(request: &str, command: fn(Study, &Value) -> Result<Value, String>) -> Value {
    let request: Value = serde_json::from_str(request).unwrap_or_default();
    let reply = study_in(&request).and_then(|study| command(study, &request));
    reply.unwrap_or_else(|reason| report::json(&Outcome::invalid(reason), None))
}

fn converted(study: &Study) -> Value {
    json!({"text": file::write(study)})
}

fn study_in(request: &Value) -> Result<Study, String> {
    let text = request["model"].as_str().ok_or("The model must be a text.")?;
    file::open(request["name"].as_str().unwrap_or(""), text)
}

fn with_options(study: &Study, request: &Value) -> Result<Study, String> {
    let mut state = study.to_json();
    if let (Some(Value::Object(options)), Value::Object(given)) = (state.get_mut("options"), &request["options"]) {
        options.extend(given.clone());
    }
    Study::from_json(state.into()).map_err(|error| format!("The options cannot be read: {error}."))
}

fn branches(study: &Study, request: &Value) -> Result<Value, String> {
    let study = with_options(study, request)?;
    Ok(Bifurcations::run(&study.text(), &study.options, &Vary::read(&request["vary"])?, &mut |_| {}).json())
}

fn fit(study: &Study, request: &Value) -> Result<Value, String> {
    let task = errand::fit_task(&mut with_options(study, request)?, request)?;
    Ok(task.run(&mut |_| {}).json())
}

fn returns(study: &Study, request: &Value) -> Result<Value, String> {
    let task = errand::chaos_task(&with_options(study, request)?, request);
    Ok(task.map_or_else(|refusal| Returns::refused(*refusal), |task| task.run(Share::WHOLE)).json())
}

/// As the command does, this solves only what the text says, and assumes nothing.
fn solve(study: &Study, request: &Value) -> Result<Value, String> {
    let study = with_options(study, request)?;
    let at = points(&request["at"])?;
    let solved = match Solved::run(&study.text(), &study.options) {
        Ok(solved) => solved,
        Err(refusal) => return Ok(report::json(&refusal, None)),
    };
    let mut result = solved.report(&at).unwrap_or_default();
    let mut series: Value = serde_json::from_str(&export::series(&solved)).unwrap_or_default();
    result["pieces"] = series["pieces"].take();
    if let Some(shortfall) = series.get_mut("shortfall") {
        result["shortfall"] = shortfall.take();
    }
    Ok(result)
}

/// Solves the model, because a link carries a fingerprint of its result.
fn link_to(study: Study, request: &Value) -> Result<Value, String> {
    let base = request["base"].as_str().ok_or("`base` must be the address of the page.")?;
    let solved = Solved::run(&study.text(), &study.options).map_err(|refusal| refusal.message)?;
    Ok(json!({"text": link::url(base, &link::encode(&study, Some(&Fingerprint::of(&solved))))}))
}
