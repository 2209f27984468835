import os
class T:
    tube=0.006; tubemax=0.02; near_pivot=0.03; polespeed=0.1; alsochart=0; slew=1.0; harm=0.006; creep=0.2; inplane=0.7; wall=0.7; tube2=0.3; look=1.0; lead2=1.5; rb=0.95; spread=1.0; spread2=1.5; bulge=-1; wide=0.7; brake=0.95
    mincos=0.2; sc=1.0; kept=1.0; plead=1.0; early=0.7; course=5.0; course2=1.0
    margin=0.05; bias=0.5; force=0; far=0.1; inset=0.02; spare=0.2; keep=0.4; ahead=0.5; centre=0.5; swing=1.6; exact=0.02; near_unit=0.12; stray=0.004; mint=0.5; cor=0.4; near=0.15; miss=0.02; both=0.5; overlap=1.0; extra=1.0; hand=0.25; mono=1;  swing2=1.6; near2=0.35; off=1.0; bulges=1; gain=0.97; agile=2.5; agile2=0.3; greedy=2.0; ff=1.0
for kv in os.environ.get("TUNE","").split():
    k,v=kv.split("="); setattr(T,k,float(v))
