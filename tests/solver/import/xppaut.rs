//! XPPAUT's `.ode`.

use std::f64::consts::{E, PI};

use super::{assert_noted, assert_refused, assert_values, converted, result};
use crate::assert_near;

/// A file with much of the format in it.
pub const SAMPLE: &str = "# ring.ode\n# A ring of cells\npar a=0.5, B=2\nnum n=2\n!c=a*b\nf(u)=if(u>0)then(u)else(-u)\n\
    table w % 3 -1 1 1+t\nspecial k=conv(periodic,3,1,w,u0)\nu[0..2]'=-c*u[j]+k([j])/10\ninit u[0..2]=1\n\
    %[1..2]\nv[j]'=-f(v[j])+sum(0,n)of(shift(u0,i'))\n%\n0=2*y-v1\nsolve y=1\nglobal 1 {v1-1} {v1=0;a=a/2}\n\
    aux s=y+w(t)\n@ total=2,xp=u0,yp=v1\ndone\n";

#[test]
fn operators_bind_as_in_xppaut() {
    let expressions = [
        ("2^3^2", 64.0),
        ("-2^2", -4.0),
        ("2**3*2", 16.0),
        ("two*1<3+4", 6.0),
        ("8/two/two", 2.0),
        ("8/(two/4)", 16.0),
        ("1-(two-5)", 4.0),
        ("1+0&two", 1.0),
        ("0|two+1", 2.0),
        ("(two-2)/(two-2)+0/0", 0.0),
        ("two==2", 1.0),
        ("two!=2", 0.0),
        ("not(two)<1", 1.0),
        ("(-two)^2", 4.0),
        ("two^(-1)", 0.5),
        ("if(two)then(3)else(4)*2", 6.0),
        ("heav(0)+flr(-1.5)", -1.0),
        ("log(exp(two))+log10(100)", 4.0),
        ("mod(-1,3)", 2.0),
        ("mod(5,-two)+10*mod(-5,-two)", -29.0),
        ("erfc(0)+atan2(two,0)", 1.0 + PI / 2.0),
    ];
    for (expression, value) in expressions {
        assert_values(&format!("par two=2\nx'={expression}\ndone"), 1.0, &[("x", value)]);
    }
}

#[test]
fn a_value_is_its_leading_number_and_the_later_start_wins() {
    let file =
        "par a=1/2 b, c=-.5e1\nx'=0\ny'=0\nz'=0\nw[1..2]'=0\ninit x=3,y=3\nx(0)=4\ny(0)=5\ni y=6\nw[1..2](0)=c/[j]\nd";
    let wanted = [("a", 1.0), ("b", 0.0), ("x", 4.0), ("y", 6.0), ("z", 0.0), ("w1", -5.0), ("w2", -2.5)];
    assert_noted(&assert_values(file, 1.0, &wanted), 1, "`1/2`");
}

#[test]
fn the_span_is_a_start_and_a_length() {
    for (options, end, x) in
        [("", 20.0, 20.0), ("@ t0=1 TOTAL=3", 4.0, 3.0), ("@ total=9,dt=-.1\n@ total=2", -2.0, -2.0)]
    {
        let result = result(&format!("x'=1\n{options}\ndone"), &[&format!("--at={end}")]);
        assert_eq!(result["t_reached"], end);
        assert_near(result["samples"][0]["values"]["x"].as_f64().unwrap(), x, 1e-9, options);
    }
}

#[test]
fn lines_are_joined_and_commands_go_by_their_first_letters() {
    let file = "\" a lesson\nPARAMS K=2\nb = k/\\\n 2\ndX/dT=-B*x\nb x-1\nset fast {k=9}\nini X=1\ndobe\nx(0)=7";
    let result = assert_values(file, 1.0, &[("x", 1.0 / E), ("b", 1.0)]);
    assert_noted(&result, 6, "Boundary conditions");
    assert_noted(&result, 9, "ends the file");
    assert_noted(&assert_values("par a=1\nx'=a", 1.0, &[("x", 1.0)]), 2, "cut off");
}

#[test]
fn names_keep_their_meaning_where_ours_would_differ() {
    let file = "par e=2,step=3,when=4,floor=5,dt=2\nf(dv,t)=dv/dt+t\nx'=e+heav(t)*step+when+flr(floor)+f(2,1)\n\
        g=x\naux g=2*g\naux e=e\naux P.E.=g+1\naux x=3*x\ndone";
    assert_values(file, 1.0, &[("x", 16.0), ("g", 32.0), ("e", 2.0), ("when", 4.0), ("p.e.", 17.0), ("x_2", 48.0)]);
}

#[test]
fn arrays_and_sums_are_written_out() {
    let file = "par n=2\nx0=1\nx[1..2]'=x[j-1]\n%[1..2]\ny[j*2]'=[j+1]\nz[j]'=y[j*2]\n%\n\
        aux s=sum(1,n)of(i'*shift(x1,i'-1))+n\naux q=shift(z2,1)\ndone";
    let wanted = [("x2", 0.5), ("y2", 2.0), ("y4", 3.0), ("z2", 1.5), ("s", 4.0), ("q", 1.0)];
    assert_noted(&assert_values(file, 1.0, &wanted), 8, "`n`");
    // A value that could change only some of its uses is no parameter.
    assert_eq!(result(file, &["--set=n=1"])["status"], "invalid");
}

#[test]
fn a_table_is_linear_between_its_points_and_beyond() {
    let file = "par a=1\ntable w % 3 0 2 a*t^2\nx'=w(t)\naux low=w(-1)+0*x\naux high=w(3)+0*x\ndone";
    assert_values(file, 2.0, &[("x", 0.5 + 2.5), ("low", -1.0), ("high", 7.0)]);
}

#[test]
fn networks_sum_over_their_senders() {
    // With weights 1, 10, 100, … each digit tells a sender.
    let networks = [
        ("conv(even,3,1,w,u0)", [212.0, 232.0]),
        ("conv(0,3,1,w,u0)", [210.0, 32.0]),
        ("conv(periodic,3,1,w,u0)", [213.0, 132.0]),
        ("fconv(periodic,3,1,w,u0,u0,f)", [102.0, -201.0]),
        ("sparse(3,1,w,c,u0)", [3.0, 100.0]),
        ("mmult(2,3,w,u0)", [21.0, 210_000.0]),
    ];
    for (network, [first, last]) in networks {
        let file = format!(
            "table w % 6 0 5 10^t\ntable c % 3 0 2 2-t\nf(a,b)=a-b\nspecial k={network}\n\
             u[0..2]'=0\nu[0..2](0)=[j+1]\naux q[0..2]=k([j])\ndone"
        );
        assert_values(&file, 1.0, &[("q0", first), ("q2", last)]);
    }
}

#[test]
fn flags_assign_in_sequence_and_may_set_parameters() {
    let file = "par a=1\n!b=2*a\nx'=b\ny'=0\nz'=0\nold=x\nnew(k)=k*x\nglobal 1 {x-2} {x=-10;y=old+new(1);a=3}\n\
        global 1 x-2 {z=y}\ndone";
    assert_values(file, 2.0, &[("x", -4.0), ("y", -8.0), ("z", -8.0), ("a", 3.0)]);
    assert_values("x'=cos(t)\nn'=0\nglobal -1 x {n=n+t}\ndone", 7.0, &[("n", PI)]);
    assert_values("x'=-x\nglobal 0 t {x=5}\ndone", 1.0, &[("x", 5.0 / E)]);
    assert_noted(&assert_values("x'=1\nglobal 0 x-1 {x=0}\ndone", 3.0, &[("x", 3.0)]), 2, "equality");
    let stopped = result("x'=1\nglobal 1 x-2 {arret=1}\ndone", &[]);
    assert_near(stopped["t_reached"].as_f64().unwrap(), 2.0, 1e-8, "arret");
}

#[test]
fn a_derived_parameter_sees_a_variable_only_at_the_start() {
    assert_values("!b=y\nx'=b\ny'=1\ninit y=2\ndone", 3.0, &[("x", 6.0)]);
}

#[test]
fn linear_algebraic_equations_are_solved() {
    // a = -x and b = -2x.
    let file = "x'=a\ny'=b\nboth=a+b\n0=both+3*x\n0=(1+x^2)*(2*a-b)\nsolv a=0\nsolve b\ninit x=1\ndone";
    assert_values(file, 1.0, &[("x", 1.0 / E), ("y", 2.0 / E - 2.0)]);
}

#[test]
fn a_nonlinear_algebraic_equation_starts_from_its_guess() {
    assert_values("x'=y\n0=y^2-x^2\nsolve y=-2\ninit x=1\ndone", 1.0, &[("x", 1.0 / E)]);
}

#[test]
fn only_a_start_in_brackets_gives_a_history() {
    let starts = [
        ("init x1=3", 0.0),
        ("x1(0)=3", 3.0),
        ("x1(0)=3-t", 3.5),
        ("x[1..1](0)=3", 0.0),
        ("%[1..1]\nx[j](0)=3\n%", 3.0),
    ];
    for (start, sum) in starts {
        assert_values(&format!("x1'=0\ny'=delay(x1,1)\n{start}\n@ delay=2\ndone"), 2.0, &[("y", 3.0 + sum)]);
    }
}

#[test]
fn what_cannot_be_solved_is_refused_by_name_and_line() {
    let statements = [
        ("y'=delay(y+x,1)", "delay"),
        ("0=x^3-1", "algebraic"),
        ("wiener w", "noise"),
        ("y'=ran(1)", "noise"),
        ("markov z 2", "markov"),
        ("y(t)=int{exp(-t)#x}", "Volterra"),
        ("y'=int[.5]{1#x}", "Volterra"),
        ("y(t+1)=y/2", "map"),
        ("@ method=Discrete", "map"),
        ("export {x} {y}", "C library"),
        ("table w w.tab", "another file"),
        ("#include more.ode", "another file"),
        ("y'=bessely(0,x)", "bessely"),
        ("y'=k*y", "`k`"),
        ("init y=1", "`y`"),
        ("x'=2", "twice"),
        ("y'=(1+", "ends too early"),
        ("y'=shift(x,5)", "5 places"),
        ("y'=shift(x,y)", "index"),
        ("a=a+x", "circular"),
        ("%[1..2]\ny[j]'=1", "never closed"),
    ];
    for (statement, named) in statements {
        assert_refused(&format!("# A title\nx'=1\n{statement}\ndone"), 3, named);
    }
}

#[test]
fn the_text_keeps_the_title_the_comments_and_the_plot() {
    let text =
        converted("# cell.ode\n# A leaky cell\npar gL=0.5\n# the voltage\nv'=-gl*(v+1)\nw'=v\n@ xp=v,yp=w\ndone");
    assert!(text.contains("gl = 0.5\n# the voltage\nv' = -gl*(v + 1)\n"), "{text}");
    let study = gwrm::study::file::read(&text).unwrap();
    assert_eq!(
        (study.title.as_str(), study.views[1].kind(), study.views[1].text("y")),
        ("A leaky cell", "phase", Some("w"))
    );
    assert_eq!(result(&text, &["--at=20"])["status"], "ok");
}
