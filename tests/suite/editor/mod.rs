//! The language server, as an editor uses it. In a text, `$0` is the cursor.

mod client;
mod colours;
mod diagnostics;
mod growth;
mod navigation;
mod protocol;
mod random;
mod rename;
mod setup;
mod typing;
mod values;

/// Makes `maclib` the library.
const SETTINGS: (&str, &str) = ("ampersat.toml", "[hlasm]\nlibrary = [\"maclib\"]\n");

const COUNT: (&str, &str) = (
    "maclib/COUNT.mac",
    "         MACRO
&NAME    COUNT &TO,&STEP=1
.* Makes a table of numbers.
         GBLA  &TOTAL
         LCLA  &I
.LOOP    AIF   (&I GE &TO).DONE
&I       SETA  &I+&STEP
&TOTAL   SETA  &TOTAL+1
         DC    F'&I'
         AGO   .LOOP
.DONE    AIF   (&TO LE 9).OUT
         MNOTE 8,'too many'
.OUT     MEND
",
);
