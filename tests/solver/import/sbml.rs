//! SBML.

use std::f64::consts::{E, PI};

use super::{assert_noted, assert_refused, assert_values, converted, result};

/// MathML from a formula in prefix form, such as `(times k S)`. `@f` calls a function, and `$time` is a symbol.
fn mathml(formula: &str) -> String {
    let spaced = formula.replace('(', " (").replace(')', " ) ");
    let atom = |word: &str| match word.split_at(1) {
        ("$", name) => format!("<csymbol definitionURL='http://www.sbml.org/sbml/symbols/{name}'>s</csymbol>"),
        ("@", name) => format!("<ci>{name}</ci>"),
        ("<", _) => word.into(),
        _ if word.parse::<f64>().is_ok() => format!("<cn> {word} </cn>"),
        _ => format!("<ci> {word} </ci>"),
    };
    let mut open = Vec::new();
    let mut text = String::new();
    for word in spaced.split_whitespace() {
        match word.strip_prefix('(') {
            Some(name @ ("piecewise" | "piece" | "otherwise" | "degree" | "logbase" | "lambda" | "bvar")) => {
                open.push(name);
                text += &format!("<{name}>");
            }
            Some(head) => {
                open.push("apply");
                text +=
                    &format!("<apply>{}", if head.starts_with(['$', '@']) { atom(head) } else { format!("<{head}/>") });
            }
            None if word == ")" => text += &format!("</{}>", open.pop().unwrap()),
            None => text += &atom(word),
        }
    }
    format!("<math xmlns='http://www.w3.org/1998/Math/MathML'>{text}</math>")
}

/// A file whose lists stand one to a line, from line 3 on. A formula stands in braces.
pub fn file(lists: &[(&str, &str)]) -> String {
    let lists: String =
        lists.iter().map(|(name, members)| format!("<listOf{name}>{members}</listOf{name}>\n")).collect();
    let parts =
        lists.split(['{', '}']).enumerate().map(|(k, part)| if k % 2 == 1 { mathml(part) } else { part.into() });
    format!(
        "<?xml version='1.0' encoding='UTF-8'?>\n\
         <sbml xmlns='http://www.sbml.org/sbml/level3/version2/core' level='3' version='2'><model id='m'>\n\
         {}</model></sbml>\n",
        parts.collect::<String>()
    )
}

const CELL: (&str, &str) = ("Compartments", "<compartment id='c' size='2'/>");
const SPECIES: (&str, &str) = ("Species", "<species id='S' name='Sugar' compartment='c' initialAmount='6'/>");
const DECAY: (&str, &str) = (
    "Reactions",
    "<reaction id='r'><listOfReactants><speciesReference species='S'/></listOfReactants>\
     <kineticLaw>{(times c S)}</kineticLaw></reaction>",
);
const XY: (&str, &str) = ("Parameters", "<parameter id='x' value='1' constant='false'/><parameter id='y' value='2'/>");

fn event(attributes: &str, trigger: &str, assignments: &[(&str, &str)]) -> String {
    let assignment =
        |(id, value): &(&str, &str)| format!("<eventAssignment variable='{id}'>{{{value}}}</eventAssignment>");
    let assignments: String = assignments.iter().map(assignment).collect();
    format!(
        "<event {attributes}><trigger {attributes}>{{{trigger}}}</trigger>\
         <listOfEventAssignments>{assignments}</listOfEventAssignments></event>"
    )
}

/// A file with much of the format in it.
pub fn sample() -> String {
    file(&[
        ("FunctionDefinitions", "<functionDefinition id='f'>{(lambda (bvar a) (power a 2))}</functionDefinition>"),
        CELL,
        SPECIES,
        ("Parameters", "<parameter id='x' value='1'/><parameter id='y' constant='false'/><parameter id='z'/>"),
        ("InitialAssignments", "<initialAssignment symbol='x'>{(plus S z)}</initialAssignment>"),
        (
            "Rules",
            "<algebraicRule>{(minus y (@f ($rateOf S)))}</algebraicRule>\
             <assignmentRule variable='z'>{(piecewise (piece 1 (lt S 2)) (otherwise 0))}</assignmentRule>",
        ),
        DECAY,
        ("Events", &event("initialValue='false'", "(eq $time 1)", &[("c", "4"), ("x", "y")])),
    ])
}

#[test]
fn a_species_is_a_concentration_unless_it_has_only_substance_units() {
    let species = "<species id='S' compartment='c' initialAmount='6'/>\
        <species id='A' compartment='c' initialConcentration='1' hasOnlySubstanceUnits='true'/>\
        <species id='P' compartment='c' initialConcentration='0' conversionFactor='y'/>\
        <species id='B' compartment='c' initialConcentration='7' boundaryCondition='true'/>\
        <species id='Z' compartment='c' initialConcentration='5'/>";
    let reaction = "<reaction id='r'><listOfReactants><speciesReference species='S'/><speciesReference species='B'/>\
        <speciesReference species='Z'/></listOfReactants><listOfProducts><speciesReference species='Z'/>\
        <speciesReference species='A' stoichiometry='3'/><speciesReference species='P'/></listOfProducts>\
        <kineticLaw>{(times c S y)}<listOfLocalParameters><localParameter id='y' value='1'/></listOfLocalParameters>\
        </kineticLaw></reaction>";
    let file = file(&[CELL, ("Species", species), XY, ("Reactions", reaction)]);
    let used = 6.0 - 6.0 / E;
    let wanted = [("S", 3.0 / E), ("A", 2.0 + 3.0 * used), ("P", used), ("B", 7.0), ("Z", 5.0), ("r", 6.0 / E)];
    assert_values(&file, 1.0, &wanted);
    assert!(converted(&file).contains("\nZ' = 0\n"));
}

#[test]
fn a_stoichiometry_may_change() {
    let made_by = |reference: &str| {
        format!(
            "<reaction id='r'><listOfProducts>{reference}</listOfProducts><kineticLaw>{{2}}</kineticLaw></reaction>"
        )
    };
    let formula =
        made_by("<speciesReference species='S'><stoichiometryMath>{$time}</stoichiometryMath></speciesReference>");
    assert_values(&file(&[CELL, SPECIES, ("Reactions", &formula)]), 2.0, &[("S", 5.0)]);
    let named = made_by("<speciesReference id='n' species='S' stoichiometry='1'/>");
    let rule = ("Rules", "<rateRule variable='n'>{1}</rateRule>");
    assert_values(&file(&[CELL, SPECIES, rule, ("Reactions", &named)]), 2.0, &[("S", 7.0), ("n", 3.0)]);
}

#[test]
fn a_compartment_that_changes_keeps_its_amounts() {
    let rules = "<rateRule variable='c'>{2}</rateRule><assignmentRule variable='x'>{($rateOf S)}</assignmentRule>";
    // The amount is 6 exp(-t), in a size of 2 + 2t.
    assert_values(&file(&[CELL, SPECIES, XY, ("Rules", rules), DECAY]), 1.0, &[("S", 1.5 / E), ("x", -2.25 / E)]);
    let resize = event("", "(geq $time 0.5)", &[("c", "4")]);
    assert_values(&file(&[CELL, SPECIES, DECAY, ("Events", &resize)]), 1.0, &[("S", 1.5 / E)]);
    let rule = ("Rules", "<rateRule variable='S'>{2}</rateRule>");
    assert_values(&file(&[CELL, SPECIES, rule, ("Events", &resize)]), 1.0, &[("S", 3.0)]);
    let both = event("", "(geq $time 0.5)", &[("S", "10"), ("c", "4")]);
    assert_values(&file(&[CELL, SPECIES, ("Events", &both)]), 1.0, &[("S", 5.0)]);
}

#[test]
fn initial_assignments_read_the_values_at_the_start() {
    let parameters = ("Parameters", "<parameter id='k'/><parameter id='twice'/><parameter id='x' value='9'/>");
    let starts = "<initialAssignment symbol='x'>{(plus k 1)}</initialAssignment>\
        <initialAssignment symbol='k'>{(plus twice r)}</initialAssignment>";
    let rules =
        "<assignmentRule variable='twice'>{(plus S S $time)}</assignmentRule><rateRule variable='x'>{k}</rateRule>";
    let file = file(&[CELL, SPECIES, parameters, ("InitialAssignments", starts), ("Rules", rules), DECAY]);
    assert_values(&file, 1.0, &[("k", 12.0), ("x", 25.0), ("twice", 6.0 / E + 1.0)]);
}

#[test]
fn an_algebraic_rule_determines_what_nothing_else_does() {
    let rule = |formula| format!("<algebraicRule>{{{formula}}}</algebraicRule>");
    let linear = file(&[CELL, SPECIES, XY, ("Rules", &rule("(plus (times y x) S -4)")), DECAY]);
    assert_noted(&assert_values(&linear, 1.0, &[("x", 2.0 - 1.5 / E), ("y", 2.0)]), 6, "`x`");
    let nonlinear = file(&[CELL, SPECIES, XY, ("Rules", &rule("(minus (exp x) S)")), DECAY]);
    assert_values(&nonlinear, 1.0, &[("x", 3_f64.ln() - 1.0)]);
    assert_refused(&file(&[CELL, SPECIES, XY, ("Rules", &rule("(minus y S)")), DECAY]), 6, "algebraic");
}

#[test]
fn a_delay_reads_the_initial_assignment_before_the_start() {
    let rule = ("Rules", "<rateRule variable='x'>{($delay S 1)}</rateRule>");
    assert_values(&file(&[CELL, SPECIES, XY, rule, DECAY]), 2.0, &[("x", 7.0 - 3.0 / E)]);
    let timed = ("InitialAssignments", "<initialAssignment symbol='S'>{(minus 3 $time)}</initialAssignment>");
    assert_values(&file(&[CELL, SPECIES, XY, timed, rule, DECAY]), 2.0, &[("x", 7.5 - 3.0 / E)]);
}

#[test]
fn every_operator_has_its_value() {
    let half = 0.5_f64;
    let formulas = [
        ("(minus (minus y 5) (minus y))", -1.0),
        ("(divide 8 (divide y 4))", 16.0),
        ("(power (minus y) (power y 2))", 16.0),
        ("(plus (times) (plus) <true/> <pi/> <exponentiale/>)", 2.0 + PI + E),
        ("(plus (root 16) (root (degree 3) 27) (log 100) (log (logbase y) 8))", 12.0),
        ("(plus (quotient -7 y) (times 10 (rem -7 y)))", -13.0),
        ("(plus (ceiling (divide y 3)) (factorial (plus y 2)) (max 1 y 0) (min y))", 29.0),
        ("(plus (lt 1 y 3) (gt 3 1 y) (eq y 2) (neq y 2) (not (leq y 1)))", 3.0),
        ("(plus (xor y (gt y 1) <true/>) (implies y <false/>) (and y y) (or 0 (lt y 0)))", 2.0),
        ("(piecewise (piece 1 (lt y 0)) (piece 2 (lt y 5)) (piece 3 (lt y 6)))", 2.0),
        ("(plus (arcsinh (minus y)) (arccosh y) (arccoth y))", (-2_f64).asinh() + 2_f64.acosh() + half.atanh()),
        (
            "(plus (arcsec y) (arccot y) (arccsch y) (arcsech 0.5))",
            half.acos() + half.atan() + half.asinh() + 2_f64.acosh(),
        ),
        ("(plus (csch y) (coth y) (sec y))", 1.0 / 2_f64.sinh() + 1.0 / 2_f64.tanh() + 1.0 / 2_f64.cos()),
        ("(divide $avogadro 1e23)", 6.022_141_79),
    ];
    for (formula, value) in formulas {
        let rule = format!("<assignmentRule variable='x'>{{{formula}}}</assignmentRule>");
        assert_values(&file(&[XY, ("Rules", &rule)]), 1.0, &[("x", value)]);
    }
    let numbers = "<rateRule variable='x'><math><apply><plus/><cn type='e-notation'>2.5<sep/>-1</cn>\
        <cn type='rational'>1<sep/>8</cn></apply></math></rateRule>";
    assert_values(&file(&[XY, ("Rules", numbers)]), 1.0, &[("x", 1.375)]);
}

#[test]
fn ids_keep_their_meaning_where_ours_would_differ() {
    let ids = ["t", "pi", "exp", "_k", "and", "e"];
    let parameters: String = ids.iter().map(|id| format!("<parameter id='{id}' value='1'/>")).collect();
    let functions = "<functionDefinition id='f'>{(lambda (bvar pi) (times pi <pi/>))}</functionDefinition>\
        <functionDefinition id='one'>{(lambda 1)}</functionDefinition>";
    let rules = "<rateRule variable='t'>{(plus (@f 2) (exp exp) and e (@one) $time)}</rateRule>\
        <rateRule variable='_k'>{_k}</rateRule>";
    let file = file(&[("FunctionDefinitions", functions), ("Parameters", &parameters), ("Rules", rules)]);
    assert_values(&file, 1.0, &[("t", 4.5 + 2.0 * PI + E), ("_k", E), ("and", 1.0)]);
    let timed = "<parameter id='x' value='1'/><parameter id='x_t' value='2'/><parameter id='x_tt' value='3'/>";
    let rules = "<rateRule variable='x'>{x_t}</rateRule><rateRule variable='x_t'>{(times 2 x_tt)}</rateRule>";
    assert_values(&self::file(&[("Parameters", timed), ("Rules", rules)]), 1.0, &[("x", 6.0), ("x_t", 8.0)]);
}

#[test]
fn events_fire_as_the_specification_says() {
    let count = [("y", "(plus y 1)")];
    let late = "(geq $time 1)";
    let swap = [event("", late, &[("x", "y")]), event("", late, &[("y", "x")])];
    let in_turn = [swap[0].clone(), event("useValuesFromTriggerTime='false'", late, &[("y", "(times x 5)")])];
    let cases = [
        (event("", "(eq $time 1.5)", &[("y", "$time")]), [1.0, 1.5]),
        (event("", "(or (eq $time 1) (eq 4 (times 2 $time)) (gt $time 2.5))", &count), [1.0, 5.0]),
        (event("", "(and (eq $time 1) (gt x 1))", &count) + &event("", "(gt $time 2)", &[("x", "2")]), [2.0, 2.0]),
        (event("initialValue='true'", "(gt x 0)", &count), [1.0, 2.0]),
        (event("initialValue='false'", "(gt x 0)", &count), [1.0, 3.0]),
        (event("initialValue='false'", "(lt y 0)", &count), [1.0, 2.0]),
        (event("initialValue='false'", "(leq $time 0)", &count) + &event("", "(eq y 3)", &[("x", "7")]), [7.0, 3.0]),
        (swap.concat(), [2.0, 1.0]),
        (in_turn.concat(), [2.0, 10.0]),
        (event("", late, &count).repeat(2), [1.0, 3.0]),
    ];
    for (events, [x, y]) in cases {
        assert_values(&file(&[XY, ("Events", &events)]), 3.0, &[("x", x), ("y", y)]);
    }
}

#[test]
fn what_is_assumed_is_noted() {
    let lists = [
        ("Compartments", "<compartment id='c'/>"),
        ("Species", "<species id='S' compartment='c'/>"),
        ("Parameters", "<parameter id='top' value='INF'/><parameter id='unused'/>"),
        ("Reactions", "<reaction id='r'/>"),
        ("Constraints", "<constraint>{(lt S top)}</constraint>"),
    ];
    let result = assert_values(&file(&lists), 1.0, &[("c", 1.0), ("S", 0.0)]);
    for (line, words) in (3..).zip(["no size", "no initial value", "Infinity", "no rate law", "not checked"]) {
        assert_noted(&result, line, words);
    }
}

#[test]
fn what_cannot_be_solved_is_refused_by_name_and_line() {
    let plain = event("", "(gt $time 1)", &[("y", "0")]);
    let with = |part: &str| plain.replace("</trigger>", &format!("</trigger>{part}")) + &plain;
    let lists = [
        ("Rules", "<assignmentRule variable='x'>{($delay S)}</assignmentRule>", "delay"),
        ("Rules", "<assignmentRule variable='x'>{($normal 0 1)}</assignmentRule>", "`normal`"),
        ("Rules", "<assignmentRule variable='x'>{(plus x 1)}</assignmentRule>", "circular"),
        ("Rules", "<rateRule variable='x'>{k}</rateRule>", "`k`"),
        ("Rules", "<rateRule variable='x'>{(divide 1)}</rateRule>", "`divide`"),
        ("Reactions", "<reaction id='r' fast='true'/>", "fast"),
        ("Events", &with("<delay>{1}</delay>"), "delay"),
        ("Events", &with("<priority>{1}</priority>"), "priority"),
        ("Parameters", "<parameter id='k' value='1,5'/>", "`1,5`"),
    ];
    for (name, members, named) in lists {
        assert_refused(&file(&[CELL, SPECIES, XY, (name, members)]), 6, named);
    }
    let package = "xmlns:comp='http://www.sbml.org/sbml/level3/version1/comp/version1' comp:required='true' level=";
    assert_refused(&file(&[XY, ("Rules", "<comp:submodel/>")]).replace("level=", package), 4, "package `comp`");
    assert_refused(&file(&[XY]).replace("level='3'", "level='1'"), 2, "Level 1");
}

#[test]
fn a_span_is_chosen_in_which_the_model_settles_or_repeats() {
    for rate in [1e-4, 1.0, 1e3] {
        let decay = format!("<rateRule variable='x'>{{(times -{rate} x)}}</rateRule>");
        let swing = format!(
            "<rateRule variable='x'>{{(times {rate} y)}}</rateRule><rateRule variable='y'>{{(times -{rate} x)}}</rateRule>"
        );
        for (rules, lengths) in [(decay, 3.0..15.0), (swing, 8.0 * PI..40.0 * PI)] {
            let result = result(&file(&[XY, ("Rules", &rules)]), &[]);
            assert!(lengths.contains(&(rate * result["t_reached"].as_f64().unwrap())), "{rules}: {result}");
            assert_noted(&result, 1, "no span");
        }
    }
}

#[test]
fn a_large_model_opens_on_a_few_species_that_move() {
    let species = |k| format!("<species id='s{k}' name='Kind {k}' compartment='c' initialConcentration='1'/>");
    let rule = |k| format!("<rateRule variable='s{k}'>{{(times -{} s{k})}}</rateRule>", u8::from(k >= 50));
    let [species, rules] = [(0..100).map(species).collect::<String>(), (0..100).map(rule).collect()];
    let text = converted(&file(&[CELL, ("Species", &species), ("Rules", &rules)]));
    assert!(text.contains("s73' = -s73  # \"Kind 73\""), "{text}");
    let study = gwrm::study::file::read(&text).unwrap();
    let shown = study.views[0].names("show").unwrap();
    assert!(
        (3..=6).contains(&shown.len()) && shown.iter().all(|name| name[1..].parse::<u8>().unwrap() >= 50),
        "{shown:?}"
    );
}
