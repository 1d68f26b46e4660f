//! The report for CI servers: a suite a calculus, and a test a property.

use std::time::Duration;

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::{Report, text};
use crate::error::Status;

pub fn render(report: &Report) -> String {
    let mut document = quick_junit::Report::new(report.program);
    for row in &report.rows {
        let mut suite = TestSuite::new(row.target.to_string());
        let thin = row.thin().into_iter().filter(|_| report.status() == Status::Held);
        let lines = [row.effort()].into_iter().chain(row.remarks()).chain(row.endings());
        let lines = lines.chain(row.warnings().map(|warning| format!("warning: {warning}")));
        let lines: Vec<String> = lines.chain(thin.map(|thin| format!("thin: {thin}"))).collect();
        suite
            .set_time(Duration::try_from_secs_f64(row.seconds).unwrap_or_default())
            .set_system_out(lines.join("\n"));
        for (property, tally) in &row.tally.properties {
            let findings: Vec<_> = report.findings_of(row, property).collect();
            let mut status =
                match (findings.iter().find(|found| !found.group.known), findings.len(), tally.checked) {
                    (Some(new), ..) => with_message(
                        TestCaseStatus::non_success(NonSuccessKind::Failure),
                        &new.group.witness.term,
                    ),
                    (None, 1.., _) => with_message(TestCaseStatus::skipped(), "only known findings"),
                    (None, _, 0) => with_message(TestCaseStatus::skipped(), "no case met its premises"),
                    _ => TestCaseStatus::success(),
                };
            if !findings.is_empty() {
                status.set_description(
                    findings.iter().map(|found| text::finding(found, report)).collect::<Vec<_>>().join("\n"),
                );
            }
            let mut case = TestCase::new(property.as_str(), status);
            case.set_classname(row.target.calculus.as_str());
            case.set_system_out(format!(
                "{} checked, {} failed, {} inconclusive",
                tally.checked, tally.failed, tally.inconclusive
            ));
            suite.add_test_case(case);
        }
        document.add_test_suite(suite);
    }
    if !report.crashes.is_empty() {
        let mut suite = TestSuite::new("fuzz targets");
        for crash in &report.crashes {
            let status =
                with_message(TestCaseStatus::non_success(NonSuccessKind::Failure), "this input crashes");
            suite.add_test_case(TestCase::new(crash.as_str(), status));
        }
        document.add_test_suite(suite);
    }
    if !report.doubts().is_empty() {
        let status =
            with_message(TestCaseStatus::non_success(NonSuccessKind::Error), &report.doubts().join("; "));
        let mut suite = TestSuite::new("campaign");
        suite.add_test_case(TestCase::new("complete", status));
        document.add_test_suite(suite);
    }
    let xml = document.to_string().expect("a string takes any XML");
    // XML has no way to hold these two, and a character literal may.
    xml.replace('\u{fffe}', r"\u{fffe}").replace('\u{ffff}', r"\u{ffff}")
}

fn with_message(mut status: TestCaseStatus, message: &str) -> TestCaseStatus {
    status.set_message(message);
    status
}
