"""The sources of the five HLASM workloads. Each leaves a checksum in &SUM; none overflows.

The hot loops of arith and strings sit inside a macro, as real ones do.
"""

from collections.abc import Iterator

# A sieve in a subscripted SETB symbol, then Collatz walks, per round.
ARITH = """\
         MACRO
         ARITH
         ACTR  2000000000
         GBLA  &SUM
         LCLA  &R,&I,&J,&N,&STEPS
         LCLB  &COMP(30000)
.ROUND   ANOP
&R       SETA  &R+1
&I       SETA  1
.CLEAR   ANOP
&COMP(&I) SETB 0
&I       SETA  &I+1
         AIF   (&I LE 30000).CLEAR
&I       SETA  1
.NEXT    ANOP
&I       SETA  &I+1
         AIF   (&I GT 30000).WALKS
         AIF   (&COMP(&I)).NEXT
&SUM     SETA  &SUM*31+&I+&R
&SUM     SETA  &SUM-&SUM/1000003*1000003
&J       SETA  &I*&I
.MARK    AIF   (&J GT 30000).NEXT
&COMP(&J) SETB 1
&J       SETA  &J+&I
         AGO   .MARK
.WALKS   ANOP
&I       SETA  (&R AND 63)*400+1
&J       SETA  &I+400
.WALK    ANOP
&N       SETA  &I
&STEPS   SETA  0
.STEP    AIF   (&N EQ 1 OR &STEPS GE 200).WALKED
&STEPS   SETA  &STEPS+1
         AIF   (&N/2*2 EQ &N).EVEN
&N       SETA  3*&N+1
.EVEN    ANOP
&N       SETA  (&N SRL 1)
         AGO   .STEP
.WALKED  ANOP
&SUM     SETA  (&SUM XOR &STEPS)+&I
&I       SETA  &I+1
         AIF   (&I LT &J).WALK
         AIF   (&R LT {n}).ROUND
         MEND
         GBLA  &SUM
         ARITH
"""

# Cut a word from a text, transform it, and count it in a created SET symbol.
STRINGS = """\
         MACRO
         COUNT &KEY
         GBLA  &SEEN,&(&KEY)
&(&KEY)  SETA  &(&KEY)+1
&SEEN    SETA  &(&KEY)
         MEND
         MACRO
         STRINGS
         ACTR  2000000000
         GBLA  &SUM,&SEEN
         LCLA  &R,&X,&I,&P,&H
         LCLC  &TEXT,&W,&REV,&HEX,&KEY,&LINE
&TEXT    SETC  'thequickbrownfoxjumpsoverthelazydog'
&TEXT    SETC  '&TEXT'.'packmyboxwithfivedozenliquorjugs'
.ROUND   ANOP
&R       SETA  &R+1
&X       SETA  &X*75+74
&X       SETA  &X-&X/65537*65537
&P       SETA  &X-&X/59*59+1
&W       SETC  '&TEXT'(&P,3+&X-&X/5*5)
&W       SETC  (UPPER '&W')
&REV     SETC  ''
&I       SETA  K'&W
.REVERSE ANOP
&REV     SETC  '&REV'.'&W'(&I,1)
&I       SETA  &I-1
         AIF   (&I GT 0).REVERSE
&HEX     SETC  A2X(&X)
&KEY     SETC  'K&REV'.'&HEX'(8,1)
         AIF   (&R GT 1 AND '&REV' LT '&W').LOW
&LINE    SETC  (2)'&W'.'-'.'&HEX'
         AGO   .COUNT
.LOW     ANOP
&LINE    SETC  LOWER('&REV')
&LINE    SETC  '&LINE.=&X,&KEY'
.COUNT   ANOP
         COUNT &KEY
&HEX     SETC  C2X('&REV'(1,3))
&I       SETA  ('&LINE' INDEX 'O')
&P       SETA  ('&W' FIND 'AEIOU')
&H       SETA  X2A('&HEX')
&SUM     SETA  &SUM*31+&SEEN+&I+&P+&H+K'&LINE
&SUM     SETA  &SUM-&SUM/1000003*1000003
         AIF   (&R LT {n}).ROUND
         MEND
         GBLA  &SUM
         STRINGS
"""

# Three levels of macros; a round makes 10 calls and generates 17 statements.
CALLS = """\
         MACRO
&NAME    FIELD &VALUE,&TYPE=F,&LEN=4
         GBLA  &SUM
&SUM     SETA  &SUM*31+&VALUE+&LEN+K'&NAME
&SUM     SETA  &SUM-&SUM/1000003*1000003
&NAME    DC    &TYPE.L&LEN'&VALUE'
         MEND
         MACRO
&NAME    LOAD2 &REGS,&FROM=0,&OP=LA
         GBLA  &SUM
         LCLA  &I
&NAME    DS    0H
.NEXT    AIF   (&I GE N'&REGS).DONE
&I       SETA  &I+1
         &OP   &REGS(&I),&FROM.(,&REGS(1))
&SUM     SETA  &SUM+&REGS(&I)
         AGO   .NEXT
.DONE    MEND
         MACRO
&NAME    ITEMS &KIND=F
         LCLA  &I
&NAME    DS    0F
.NEXT    AIF   (&I GE N'&SYSLIST).DONE
&I       SETA  &I+1
         AIF   (N'&SYSLIST(&I) GT 1).PAIR
F&SYSNDX._&I FIELD &SYSLIST(&I),TYPE=&KIND
         AGO   .NEXT
.PAIR    FIELD &SYSLIST(&I,1),LEN=&SYSLIST(&I,2),TYPE=H
         AGO   .NEXT
.DONE    MEND
         MACRO
&NAME    BLOCK &A,&B,&REGS=(2,3),&TRACE=NO
&NAME    LOAD2 &REGS,FROM=&B
         AIF   ('&TRACE' NE 'YES' OR K'&A EQ 0).QUIET
         LOAD2 (14,15,1),OP=L,FROM=16
.QUIET   ANOP
T&SYSNDX ITEMS &A,(&B,2),7,(12,3)
         ITEMS &B,KIND=H
         BR    14
         MEND
         ACTR  2000000000
         GBLA  &SUM
         LCLA  &R,&X,&Y
CALLS    CSECT
.ROUND   ANOP
&R       SETA  &R+1
&X       SETA  &X*75+74
&X       SETA  &X-&X/65537*65537
&Y       SETA  (&X AND 1023)
B&R      BLOCK &X,&Y,REGS=(4,5,6,7),TRACE=YES
         AIF   (&R LT {n}).ROUND
"""

TINY = """\
         MACRO
&NAME    WORD  &VALUE
         GBLA  &SUM
&SUM     SETA  &SUM+&VALUE*7
&NAME    DC    F'&VALUE'
         MEND
         GBLA  &SUM
ONE      WORD  6
"""


def straight(blocks: int) -> Iterator[str]:
    """Yield ten lines a block, with varying names and numbers, each run once."""
    yield "         ACTR  2000000000\n         LCLA  &SUM\n         LCLB  &B\n"
    for k in range(100):
        yield f"         LCLA  &A{k}\n         LCLC  &C{k}\n"
    yield "STRAIGHT CSECT\n"
    x = 1
    for i in range(blocks):
        x = x * 48271 % 2147483647
        a, c, n = f"&A{x % 100}", f"&C{x // 100 % 100}", x % 9973
        yield f"""\
* Block {i} of the straight-line workload
{a:8} SETA  (&SUM+{n})/{x % 7 + 2}+{x % 89}*{x % 97}-{x % 3}+2
{c:8} SETC  'V{n}'.'ABCDEFGHIJKLMNOP'({x % 11 + 1},{x % 5 + 1}).'{a}'
&B       SETB  ({a} GT {n * 9} AND '{c}' NE 'V{n}')
         AIF   ({a} LT 0).END       never taken
&SUM     SETA  &SUM*31+{a}+K'{c}+&B
&SUM     SETA  &SUM-&SUM/1000003*1000003
L{i:<7} LA    {x % 16},{x % 4096}(,{x % 15 + 1})       a plain statement
         DC    F'{a}'
         DC    C'{c}'       a substituted statement
"""
    yield ".END     ANOP\n"
