//! Each ordinary form of a table gives the same rows, and each flaw its line and cause.

use super::{DecimalMark, Table};

const ROWS: [(f64, f64); 3] = [(0.0, 2.5), (0.5, -1.25), (12.0, 0.001)];

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Table {
    let bytes = bytes.as_ref();
    Table::read(bytes, None).unwrap_or_else(|error| panic!("{error} in {}", bytes.escape_ascii()))
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, start: &str) {
    let result = Table::read(bytes.as_ref(), None).map_err(|error| error.to_string());
    assert!(result.as_ref().is_err_and(|error| error.starts_with(start)), "{result:?}");
}

/// The lines of `ROWS`, each as `pattern` with `T` and `Y` filled in.
fn written(pattern: &str, mark: &str) -> Vec<String> {
    let number = |x: f64| x.to_string().replace('.', mark);
    ROWS.map(|(t, y)| pattern.replace('T', &number(t)).replace('Y', &number(y))).to_vec()
}

#[test]
fn delimiters_marks_headings_and_line_ends_combine() {
    let with_either_mark = [
        "T Y",
        "  T   Y ",
        "T\tY",
        "T\t\tY",
        "T;Y",
        "T ; Y",
        "T;Y;",
        ";T;Y",
        "T\tY\t",
        "\"T\",\"Y\"",
        "\"T\";\"Y\"",
        "\"T\" \"Y\"",
        "T Y # checked",
        "T\u{a0}Y",
    ];
    let with_points = ["T,Y", "T, Y", "T,Y,,", ",T,Y", "\"T\", \"Y\"", "T,Y # checked, twice"];
    let forms = (with_either_mark.iter().flat_map(|pattern| [(pattern, "."), (pattern, ",")]))
        .chain(with_points.iter().map(|pattern| (pattern, ".")));
    for (pattern, mark) in forms {
        let header = pattern.replace('T', "time").replace('Y', "value");
        for heading in [&[][..], &[&*header], &["Run 7, \"May; 2024", "", "2nd try", &header]] {
            for end in ["\n", "\r\n", "\r"] {
                let lines =
                    heading.iter().map(|&line| line.to_owned()).chain(written(pattern, mark));
                let text = lines.collect::<Vec<_>>().join(end);
                let table = read(&text);
                assert_eq!(table.rows, ROWS, "{text:?}");
                let names = (!heading.is_empty()).then(|| ["time", "value"].map(str::to_owned));
                assert_eq!(table.names, names, "{text:?}");
            }
        }
    }
}

#[test]
fn comments_empty_rows_and_other_spellings_change_nothing() {
    let texts = [
        "# t,y\n\n0,2.5\n,\n  \n% note\n0.5,-1.25\n// 1,1\n\"\",\"\"\n12,0.001\n\n\n",
        "sep=;\nt;y\ns;mV\n0;2,5\n;;\n,5;\u{2212}1,25\n+12;1,0E-03\r\n\u{1a}",
        "0 2.5\n.5\t-1.25\r\n12.  1e-3",
        "Decay of sample 12\n0 2.5\n0.5 -1.25\n12 0.001",
        "Samples,3\n\"time\n(s)\",y\n0,2.5\n0.5,-1.25\n12,0.001",
    ];
    for text in texts {
        assert_eq!(read(text).rows, ROWS, "{text:?}");
    }
}

#[test]
fn encodings_give_the_same_rows_and_names() {
    let text = format!("µs;€\n{}", written("T;Y", ",").join("\n"));
    let marked = format!("\u{feff}{text}");
    let mut files = vec![encoding_rs::WINDOWS_1252.encode(&text).0.into_owned()];
    for text in [&text, &marked] {
        files.push(text.as_bytes().to_vec());
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    for table in files.iter().map(read) {
        assert_eq!(table.rows, ROWS);
        assert_eq!(table.names.unwrap(), ["µs", "€"]);
    }
}

#[test]
fn names_may_have_spaces() {
    for text in ["t in s\tmass\n0\t1", "t in s,mass\n0,1", "\"t in s\" mass\n0 1"] {
        assert_eq!(read(text).names.unwrap(), ["t in s", "mass"]);
    }
}

#[test]
fn the_heading_is_kept_for_the_user_to_see() {
    let table = read("Decay\n\n# note\nt,y\n0,1\n");
    let heading: Vec<_> = table.heading.iter().map(|line| (line.number, &*line.text)).collect();
    assert_eq!(heading, [(1, "Decay"), (4, "t,y")]);
}

#[test]
fn a_file_without_rows_is_refused() {
    assert_refused("", "the file is empty");
    assert_refused("\u{feff}# nothing yet\n\n,,\n", "the file is empty");
    assert_refused("t,y\n", "no row has numbers");
    assert_refused(b"PK\x03\x04\x14\x00\x06\x00\x08\x00\x00\x00!\x00", "this is not text");
    assert_refused(b"\xff\xfe\0\x001\0\0\0", "this is not text");
}

#[test]
fn a_flawed_row_is_named_wherever_it_stands() {
    let flaws = [
        ("1,inf", "\"inf\" is not a finite number"),
        ("NaN,1", "\"NaN\" is not a finite number"),
        ("1,1e999", "\"1e999\" is not a finite number"),
        ("1,2.5mV", "\"2.5mV\" is not a number"),
        ("O.5,2", "\"O.5\" is not a number"),
        ("1s,2V", "\"1s\" is not a number"),
        ("#N/A,2", "\"#N/A\" is not a number"),
        (",2", "a field is empty"),
        ("1,", "expected a time and a value, but found 1 field"),
        ("1;2", "expected a time and a value, but found 1 field"),
        ("1,2,3", "expected a time and a value, but found 3 fields"),
        ("1,2,outlier", "expected a time and a value, but found 3 fields"),
        ("1,\"1,234.5\"", "\"1,234.5\" does not go with the decimal point"),
    ];
    for (flawed, cause) in flaws {
        for index in 0..=ROWS.len() {
            let mut lines = written("T,Y", ".");
            lines.insert(index, flawed.to_owned());
            let text = lines.join("\r\n");
            assert_refused(&text, &format!("line {}: {cause}", index + 1));
            assert_refused(format!("t,y\n\n{text}"), &format!("line {}: {cause}", index + 3));
        }
    }
}

#[test]
fn a_flawed_first_row_between_blanks_is_no_heading() {
    for flawed in ["0\tabout 2.5", "about 0\t2.5", "0s\t2.5 V", "0\t#DIV/0!", "#WERT!\t2.5", "0\t"]
    {
        assert_refused(format!("t\ty\n{flawed}\n1\t2\n2\t1\n"), "line 2: ");
    }
}

#[test]
fn a_table_of_another_shape_is_refused_at_its_first_row() {
    assert_refused("y\n1.5\n2.5\n", "line 2: expected a time and a value, but found 1 field");
    assert_refused("a;b;c\n1;2;3\n", "line 2: expected a time and a value, but found 3 fields");
    assert_refused("t\ta\tb\n0\t1\t\n1\t\t2\n", "line 1: expected a time and a value, but found 3");
    assert_refused("day,y\n2024-05-01,2.5\n", "line 2: \"2024-05-01\" is not a number");
    assert_refused("0,1\n1,2\nt,y\n2,3\n", "line 3: \"t\" is not a number");
}

#[test]
fn a_mark_that_may_separate_thousands_is_not_guessed() {
    assert_refused("0\t950\n1\t1,250\n", "line 2: \"1,250\" may have a decimal comma");
    assert_refused("0,950\n1,\"1,250\"\n", "line 2: \"1,250\" may have a decimal comma");
    assert_refused("0;950\n1;1.250\n", "line 2: \"1.250\" may have a decimal point");
    assert_refused("0,5;950\n1;1.250\n", "line 2: \"1.250\" does not go with the decimal comma");
    for text in ["1;1,250", "1,1.250", "1 1.250"] {
        assert_eq!(read(text).rows, [(1.0, 1.25)]);
    }
    assert_eq!(Table::read(b"1\t1,250", Some(DecimalMark::Comma)).unwrap().rows, [(1.0, 1.25)]);
}
