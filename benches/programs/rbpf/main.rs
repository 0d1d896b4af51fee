// Assembles an eBPF program, and interprets it. Its register r1 points to 16 KiB of text.

include!("../harness.rs");

const MEMORY: usize = 16 << 10;

fn main() {
    let text = text();
    let is_code = |line: &&str| !line.is_empty() && !line.starts_with(';');
    let lines: Vec<_> = text.lines().filter(is_code).collect();
    let program = rbpf::assembler::assemble(&lines.join("\n")).unwrap();
    let machine = rbpf::EbpfVmRaw::new(Some(&program)).unwrap();
    let memory = style_sheet();
    bench(|| machine.execute_program(&mut memory.clone()).unwrap());
}

fn style_sheet() -> Vec<u8> {
    let selectors = ["body", ".sidebar", "#search a:hover", "pre>code", "h1,h2"];
    let properties = [
        "font-size",
        "margin-left",
        "padding",
        "width",
        "line-height",
    ];
    let (mut sheet, mut random) = (String::new(), Random(1));
    while sheet.len() < MEMORY {
        sheet += &format!("{}{{", random.pick(&selectors));
        for _ in 0..=random.below(4) {
            sheet += &format!("{}:{}px;", random.pick(&properties), random.below(300));
        }
        sheet += "}";
    }
    sheet.as_bytes()[..MEMORY].to_vec()
}
