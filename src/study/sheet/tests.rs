use super::*;
use crate::inside::model::read_problem;

const MODEL: &str = "V' = -V; V(0) = 1; t = 0..2";
const CLEAN: &str = "t,V\n0,1.5\n0.25,-\n2,-1200.5\n";

/// Each column's name and values, as the model reads them once the table is added.
fn columns(text: &str) -> String {
    let sheet = Sheet::read(text).unwrap_or_else(|doubt| panic!("{text}: {doubt}"));
    let (model, _) = sheet.added_to(MODEL, "").unwrap();
    let problem = read_problem(&model, &Default::default()).unwrap_or_else(|refusal| panic!("{model}: {refusal:?}"));
    problem.tables[0].columns.iter().map(|column| format!("{} {:?} ", column.name, column.values)).collect()
}

#[test]
fn data_as_people_save_it_reads_as_the_clean_file() {
    assert_eq!(columns(CLEAN), "t [0.0, 0.25, 2.0] V [1.5, NaN, -1200.5] ");
    let files = [
        "\u{feff}t,V\r\n0,1.5\r\n0.25,\r\n2,-1200.5",
        "t;V\r0;1,5\r0,25;\r2;-1.200,5\r",
        "sep=;\nRun 3, of 5;\n;\nt (s);V [mV]\n0;1,5\n\n0,25;NA\n2;−1\u{a0}200,5\nMean;3\n",
        "Operator,Kim\n\"t\",\"V\"\ns,mV\n0,\"1,5\"\n\"0,25\",#N/A\n2,\"-1200,5\"\n",
        "\tt/s\tV\tremark\n\t0\t1.5\tfirst, at 3 4\n\t0.25\t\t\n\t2\t-1,200.5\tlast\n",
        "# A title in words\n# t (s)  V\n  0.0e0   1.5\n  2.5e-1  nan\n  2  -1.2005E+03\n",
        "V,t\n1.5,0\n,0.25\n-1200.5,2\n",
        ",t,V\n0,0,1.5\n1,0.25,\n2,2,-1200.5\n",
        "site, t, V\nA, 0, 1.5\nsite, t, V\nA, 0.25, ?\nB, 2, \"-1200.5\"\n",
        "| t | V |\n|---|---|\n| 0 | 1.5 |\n| 0.25 | |\n| 2 | -1200.5 |\n",
    ];
    for text in files {
        assert_eq!(columns(text), columns(CLEAN), "{text}");
        assert!(is_meant("a.CSV", text) && is_meant("", text), "{text}");
    }
}

#[test]
fn headings_become_names_and_dates_become_days() {
    let files = [
        ("0\t1\t2\n3\t4\t5", "t [0.0, 3.0] y [1.0, 4.0] y2 [2.0, 5.0] "),
        ("Zeit in h;Größe (m);end #1;%\n0;1;2;3", "Zeit [0.0] Größe [1.0] end_1 [2.0] y [3.0] "),
        ("t,x',x[2],re(z),x,x (k = 1)\n0,1,2,3,4,5", "t [0.0] x' [1.0] x[2] [2.0] re(z) [3.0] x [4.0] x2 [5.0] "),
        ("day,I\n2023-12-31,1\n2024-03-01 12:00,2", "day [0.0, 61.5] I [1.0, 2.0] "),
    ];
    for (text, wanted) in files {
        assert_eq!(columns(text), wanted);
    }
}

#[test]
fn a_doubt_is_named_with_its_line() {
    let files = [
        ("t;V\r\n0;1\r\n\r\n1;1,234", "line 4, “1,234” may be a decimal or have thousands"),
        ("t;V\n0;1.234\n1;2", "line 2, “1.234” may be"),
        ("t;V\n0;1.5\n1;2,5", "line 3, “2,5” has another decimal mark than line 2"),
        ("t,V\n0,1\n1,2,5", "Line 3 has 3 cells"),
        ("t V W\n0 1 2\n1 2\n2 3 4", "Line 3 has 2 cells"),
        ("t,V\n0,1\n1,2 mV\n2,3", "line 3, “2 mV” is no number"),
        ("t,V\n0,1\nlater,2\n2,3", "line 3, “later” stands where"),
        ("t,V\n01/02/2024,1\n02/02/2024,2", "line 2, “01/02/2024” may be a date"),
        ("t,V\n2023-02-28,1\n2023-02-29,2", "line 3, “2023-02-29”"),
        ("t,V\n#DIV/0!,1\n1,2\n2,3", "line 2, “#DIV/0!” stands where"),
        ("t;V\n01.02.2024;1\n02.02.2024;2", "line 2, “01.02.2024” may be a date"),
        ("t\n1\n2", "two columns"),
        ("", "two columns"),
    ];
    for (text, words) in files {
        let doubt = Sheet::read(text).err().unwrap_or_else(|| panic!("{text} was read"));
        assert!(doubt.contains(words), "{text}: {doubt}");
    }
}

#[test]
fn what_is_left_out_is_told() {
    let notes = Sheet::read("t,V,site\n0,1,A\n1,2,B\nTotal,3").unwrap().notes.join(" ");
    assert!(notes.contains("Line 4") && notes.contains("Column 3 “site”"), "{notes}");
}

#[test]
fn each_table_gets_a_name_of_its_own_and_the_model_stays() {
    let sheet = Sheet::read(CLEAN).unwrap();
    let (once, _) = sheet.added_to(MODEL, "2024 rain-fall.csv").unwrap();
    let (twice, said) = sheet.added_to(&once, "2024 rain-fall.csv").unwrap();
    assert!(once.starts_with(MODEL) && twice.starts_with(&once) && said.contains("rain_fall2.V(t)"), "{said}");
    assert_eq!(read_problem(&twice, &Default::default()).unwrap().tables.len(), 2);
    assert!(sheet.added_to(&"#".repeat(LONGEST_TEXT), "").unwrap_err().contains("limit"));
}

#[test]
fn a_model_and_its_parts_are_no_sheet() {
    for text in [MODEL, "1 2", "table d\nt y\n0 1\n1 2\nend", "a = [1 2\n3 4\n5 6]", "x + 1\ny + 2"] {
        assert!(!is_meant("", text), "{text}");
    }
    assert_eq!(
        ["table d\nt y\n", "A = [", "table d\nt y\nend\n", "x[1] = 2 # ["].map(is_left_open),
        [true, true, false, false]
    );
}
